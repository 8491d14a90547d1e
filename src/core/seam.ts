// All that the other entry points use of the core, besides its public API and errors/.

// A messenger's parts, and what a class is.
export { checkIsRequest, classOfMessage, readClass, readClasses } from './classes/arguments.js';
export { type ClassInfo, isInAny } from './classes/class-info.js';
export type { Dispatcher } from './state/dispatcher.js';
export { dispatcherOf } from './messenger.js';

// /bridge answers the requests that no responder here takes.
export { noReplyInTime } from './state/cancellation.js';
export { noResponder } from './operations/requests.js';
export type { Question } from './state/dispatcher.js';

// A bridge may have to know how a send ended, in both directions.
export { checkVerdict } from './listeners/options.js';
export { passiveHandlers } from '../extras/passive.js';
export { deliverNow, sendThroughPipeline } from './operations/send.js';
export { Receipt } from './delivery/receipt.js';
export { deliverAndWait } from './operations/send-async.js';
export { runMiddleware } from './pipeline/middleware.js';
export { runAwaited, SendContext } from './pipeline/send-context.js';

// Sharing retained state, and `useLatest`, have to hear of its changes.
export { RetainedMessages } from './state/retained.js';
export { runNow } from './pipeline/send-context.js';

// Watching sends, on a messenger and on its channels.
export { channelsOf } from './operations/channels.js';
export type { SendTrace, Task, TracedSend, Tracer } from './state/tracer.js';

// /devtools asks the same routing rule that a send does.
export { activeSubscriber, schedulerOf } from './delivery/invoke.js';
export type { HandlerMethod } from './listeners/handler-method.js';
export { lostName } from './listeners/lost-names.js';
export {
  compareSteps,
  handledBy,
  isResponder,
  namedMethodFor,
  nearestOf,
  priorityOf,
  type Step,
  stepsOf,
} from './routing/matching.js';
export { BaseSubscription } from './subscriptions/base-subscription.js';
export type { Subscriber } from './subscriptions/stored-subscription.js';

// /jit unrolls the loop, and calls the same pieces.
export { deliver, offer, NOT_TAKEN } from './delivery/deliver.js';
export { notAMethod, passes } from './delivery/invoke.js';
export { report, reportRejection } from './delivery/reporting.js';
export type { Route } from './routing/route.js';

// /react and /vue change how a listener's methods are called, and on which object.
export { handlerMethod, type Key, ListenerMethods } from './listeners/handler-method.js';
export { methodsOf } from './listeners/method-cache.js';
export { ADAPT, type Adapting } from './operations/listen.js';
export { replaceListener } from './operations/replace-listener.js';
export type { StoredSubscription } from './subscriptions/stored-subscription.js';

// /nest takes a messenger's options among its own.
export { MESSENGER_RULES } from './state/settings.js';

// /testing
export { singletons } from '../extras/god.js';
export { NEW_CHANNEL } from './messenger.js';
