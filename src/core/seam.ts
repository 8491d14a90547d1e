// All that the other entry points use of the core, besides its public API and errors/.

// A messenger's parts, and what a class is.
export { checkIsRequest, classOfMessage, readClass, readClasses } from './classes/arguments.js';
export { type ClassInfo, isInAny } from './classes/class-info.js';
export type { Dispatcher } from './dispatcher.js';
export { dispatcherOf } from './messenger.js';

// /bridge answers the requests that no responder here takes.
export { noReplyInTime } from './cancellation.js';
export { noResponder } from './request.js';
export type { Question } from './dispatcher.js';

// A bridge may have to know how a send ended, in both directions.
export { checkVerdict } from './subscriptions/options.js';
export { passiveHandlers } from '../extras/passive.js';
export { deliverNow, sendThroughPipeline } from './send.js';
export { Receipt } from './send-async.js';
export { deliverAndWait } from './send-async.js';
export { runMiddleware } from './middleware.js';
export { runAwaited, SendContext } from './send-context.js';

// Sharing retained state, and `useLatest`, have to hear of its changes.
export { RetainedMessages } from './retained.js';
export { runNow } from './send-context.js';

// Watching sends, on a messenger and on its channels.
export { channelsOf } from './channels.js';
export type { SendTrace, Task, TracedSend, Tracer } from './tracer.js';

// /devtools asks the same routing rule that a send does.
export { activeSubscriber, schedulerOf } from './invoke.js';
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
export { BaseSubscription } from './subscriptions/subscription.js';
export type { Subscriber } from './subscriptions/stored-subscription.js';

// /jit unrolls the loop, and calls the same pieces.
export { deliver, offer, NOT_TAKEN } from './send.js';
export { notAMethod, passes } from './invoke.js';
export { report, reportRejection } from './reporting.js';
export type { Route } from './routing/routes.js';

// /react and /vue change how a listener's methods are called, and on which object.
export { handlerMethod, type Key, ListenerMethods } from './listeners/handler-method.js';
export { methodsOf } from './listeners/discovery.js';
export { ADAPT, type Adapting } from './listeners/listen.js';
export { replaceListener } from './listeners/listen.js';
export type { StoredSubscription } from './subscriptions/stored-subscription.js';

// /nest takes a messenger's options among its own.
export { MESSENGER_RULES } from './dispatcher.js';

// /testing
export { singletons } from '../extras/god.js';
export { NEW_CHANNEL } from './messenger.js';
