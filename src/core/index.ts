// The public API of the core.
export type {
  MessageBase,
  MessageClass,
  MessageFamilies,
  MessageFamily,
  MessageOf,
  MessageTypes,
  ReplyOf,
  RequestBase,
} from './classes/message-types.js';
export type {
  ErrorContext,
  Interceptor,
  MessengerOptions,
  Middleware,
  MiddlewareContext,
  RequestAsyncOptions,
  SendAsyncOptions,
  UseOptions,
  Via,
} from './types.js';
export { STOP } from './types.js';
export { MessengerError, type MessengerErrorCode } from './errors.js';
export { hermes } from './hermes.js';
export { type HandlerDecorator, handles, responds } from './listeners/decorators.js';
export type { HandlesOptions, RespondsOptions, Scheduler } from './subscriptions/options.js';
export { Message, RequestMessage, UnhandledMessage } from './message.js';
export { Messenger } from './messenger.js';
export type { ListenOptions, OnOptions, RespondOptions } from './subscriptions/options.js';
export type { Subscription } from './subscriptions/subscription.js';
