// The part of the public API that links, tools and frameworks use.
export type {
  MessageClass,
  MessageFamilies,
  MessageFamily,
  MessageOf,
} from './classes/message-types.js';
export { MessengerError, type MessengerErrorCode } from './errors.js';
export { hermes } from './hermes.js';
export { Message, RequestMessage, UnhandledMessage } from './message.js';
export { Messenger } from './messenger.js';
export type { ListenOptions, OnOptions } from './subscriptions/options.js';
export type { Subscription } from './subscriptions/subscription.js';
export { type ErrorContext, type MessengerOptions, STOP, type Via } from './types.js';
