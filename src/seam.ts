// All that /bridge, /devtools, /jit and /testing use of the core, besides its public API and errors/.

// A messenger's parts, and what a class is.
export { checkIsRequest, classOfMessage, readClass, readClasses } from './classes/arguments.js';
export type { ClassInfo } from './classes/class-info.js';
export type { Dispatcher } from './dispatch/dispatcher.js';
export { dispatcherOf } from './messenger.js';

// /bridge answers the requests that no responder here takes.
export { noReplyInTime } from './dispatch/cancellation.js';
export { isNoResponderFor, noResponder } from './dispatch/requests.js';
export type { Question } from './dispatch/dispatcher.js';

// A durable bridge has to know how a send ended, in both directions.
export { Receipt } from './dispatch/receipt.js';
export { sendAndCollect } from './dispatch/send-async.js';

// /devtools asks the same routing rule that a send does.
export { meantFor } from './classes/spelling.js';
export { activeSubscriber, schedulerOf } from './dispatch/invoke.js';
export type { SendTrace, Task, Tracer } from './dispatch/tracer.js';
export type { HandlerMethod } from './listeners/handler-method.js';
export { lostName } from './listeners/lost-names.js';
export {
  compareSteps,
  isResponder,
  namedMethodFor,
  nearestOf,
  priorityOf,
  type Step,
  stepsOf,
  whyMissed,
} from './routing/matching.js';
export { Handle } from './subscriptions/handle.js';
export type { Subscriber } from './subscriptions/stored-subscription.js';

// /jit unrolls the loop, and calls the same pieces.
export { deliver, deliverWithOptions, NOT_TAKEN } from './dispatch/deliver.js';
export { notAMethod, passes } from './dispatch/invoke.js';
export { report, reportRejection } from './dispatch/reporting.js';
export type { Route } from './routing/route.js';

// /testing
export { singletons } from './extras/god.js';
export { NEW_CHANNEL } from './messenger.js';
