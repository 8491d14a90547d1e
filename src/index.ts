export type { ErrorContext } from './cascade.js';
export type { Subscription } from './entry.js';
export { type HandlerDecorator, handles, responds } from './decorators.js';
export { STOP } from './delivery.js';
export { MessengerError, type MessengerErrorCode } from './errors.js';
export { God } from './god.js';
export { hermes } from './hermes.js';
export type { MessengerOptions } from './hub.js';
export {
  Message,
  type MessageClass,
  type MessageOf,
  type MessageTypes,
  UnhandledMessage,
} from './message.js';
export { Messenger } from './messenger.js';
export type { Middleware } from './middleware.js';
export { type MessageObservable, observe } from './observe.js';
export type {
  HandlesOptions,
  ListenOptions,
  OnOptions,
  RespondOptions,
  RespondsOptions,
  Scheduler,
} from './options.js';
export { MessageQueue, type MessageQueueOptions } from './queue.js';
export { type ReplyOf, RequestMessage } from './request-message.js';
export type { SendAsyncOptions } from './send-async.js';
export { sendOnCreate } from './send-on-create.js';
export { stream, type StreamOptions } from './stream.js';
export { SubscriptionGroup } from './subscription-group.js';
export { waitFor, type WaitForOptions } from './wait-for.js';
