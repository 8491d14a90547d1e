export type {
  MessageBase,
  MessageClass,
  MessageFamilies,
  MessageFamily,
  MessageList,
  MessageOf,
  MessageTypes,
  ReplyOf,
  RequestBase,
} from '../core/classes/message-types.js';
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
} from '../core/types.js';
export { STOP } from '../core/types.js';
export { MessengerError, type MessengerErrorCode } from '../core/errors.js';
export { defineMessages } from '../extras/define-messages.js';
export { God } from '../extras/god.js';
export { isListener } from '../extras/is-listener.js';
export type { Listener, ListenerOfAll } from '../extras/listener-types.js';
export { type MessageObservable, observe, type ObserveOptions } from '../extras/observe.js';
export { MessageQueue, type MessageQueueOptions } from '../extras/queue.js';
export { sendOnCreate } from '../extras/send-on-create.js';
export { type MessageStream, stream, type StreamOptions } from '../extras/stream.js';
export { SubscriptionGroup } from '../extras/subscription-group.js';
export { waitFor, type WaitForOptions } from '../extras/wait-for.js';
export { hermes } from '../core/hermes.js';
export { type HandlerDecorator, handles, responds } from '../core/listeners/decorators.js';
export type { HandlesOptions, RespondsOptions, Scheduler } from '../core/subscriptions/options.js';
export { Message, RequestMessage, UnhandledMessage } from '../core/message.js';
export { Messenger } from '../core/messenger.js';
export type { ListenOptions, OnOptions, RespondOptions } from '../core/subscriptions/options.js';
export type { Subscription } from '../core/subscriptions/subscription.js';
