export * from '../core/index.js';
export { God } from '../extras/god.js';
export { isListener } from '../extras/is-listener.js';
export { type MessageObservable, observe, type ObserveOptions } from '../extras/observe.js';
export { MessageQueue, type MessageQueueOptions } from '../extras/queue.js';
export { sendOnCreate } from '../extras/send-on-create.js';
export { type MessageStream, stream, type StreamOptions } from '../extras/stream.js';
export { SubscriptionGroup } from '../extras/subscription-group.js';
export { waitFor, type WaitForOptions } from '../extras/wait-for.js';
