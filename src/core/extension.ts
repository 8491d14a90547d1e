// How links, tools and frameworks reach into a messenger. None of it is exported from the package.
// They assign no field of the core: they add an `Extension`, or call a function of this file.
import { channelsOf } from './channels.js';
import type { ClassInfo } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher, Settings } from './dispatcher.js';
import type { Warnings } from './errors.js';
import { isApplicationHandler } from './invoke.js';
import { dispatcherOf, type Messenger } from './messenger.js';
import { runMiddleware } from './middleware.js';
import { type ObservedSend, Observers, type SendObserver, startObservers } from './observers.js';
import { errorOf } from './reporting.js';
import { replayTo, type RetainedMessages } from './retained.js';
import type { Step } from './routing/matching.js';
import { type Route, routeOfClass } from './routing/routes.js';
import { deliverNow } from './send.js';
import { deliverAndWait } from './send-async.js';
import { runAwaited, runNow, SendContext, type Work } from './send-context.js';
import { attemptAll } from './several-errors.js';
import type { Scheduler } from './subscriptions/options.js';
import type { Via } from './types.js';

export { checkIsRequest, classOfMessage, readClass, readClasses } from './classes/arguments.js';
export { type ClassInfo, isInAny, namesVersion } from './classes/class-info.js';
export { noReplyInTime } from './cancellation.js';
export { MESSENGER_RULES } from './dispatcher.js';
export { handlerOf, isResponder, markPassive } from './invoke.js';
export type { HandlerMethod } from './listeners/handler-method.js';
export { fullHandlerName } from './listeners/handler-names.js';
export { NEW_CHANNEL } from './messenger.js';
export type { ObservedSend, SendObserver, Task } from './observers.js';
export { noResponder } from './request.js';
export type { Step } from './routing/matching.js';
export { Receipt } from './send-async.js';
export type { Subscriber } from './subscriptions/stored-subscription.js';
export { BaseSubscription } from './subscriptions/subscription.js';

/** Hooks into one messenger. They are called oldest first, and a channel's own come last. */
export interface Extension {
  /** Whether it also applies to the messenger's channels, present and future. */
  readonly coversChannels?: boolean;
  /** A `MessageQueue` has been given a task. The result is queued in its place. */
  aroundQueued?(task: () => void): () => void;
  /** A handler or middleware has returned a promise, whose rejection the core will report. */
  onPromise?(promise: PromiseLike<unknown>, message: MessageBase, listener?: object): void;
  /** `retain` has kept a message, and is about to deliver it. */
  onRetain?(info: ClassInfo, message: MessageBase): void;
  /** A family has been forgotten, whether or not anything of it was retained. */
  onForget?(family: ClassInfo): void;
  /** An object is about to listen. Throwing refuses it. */
  onListen?(listener: object): void;
  /** No handler has taken a message of this class. */
  onUnhandled?(info: ClassInfo): void;

  // Of these, only the last extension's is used.
  /** Takes a `requestAsync` that has no responder here. */
  askElsewhere?(request: ObservedSend): Promise<unknown>;
  /** Starts a send's observers. While there is one, every send takes the slower pipeline. */
  readonly startObservers?: typeof startObservers;
  /** Takes the place of every subscription's scheduler. */
  readonly scheduler?: Scheduler;
  /** Asked at each plain send. A result replaces the delivery loop, until the route changes. */
  compileRoute?(route: Readonly<Route>, dispatcher: Dispatcher): Route['compiled'];
}

/** An extension that sees every send. Add it with `observeSends`. */
export interface ObservingExtension extends Extension {
  observeSend(send: ObservedSend, core: Core): SendObserver | undefined;
}

/** What an extension may read. A messenger and its proxies give the same one, so it can be a key. */
export interface Core {
  readonly isDisposed: boolean;
  readonly settings: Readonly<Pick<Settings, 'own' | 'onError' | 'onWarning'>>;
  readonly warnings: Pick<Warnings, 'give' | 'giveOnce' | 'wasGiven'>;
  /** What is changed here calls no hook. */
  readonly retained: RetainedMessages;
  readonly extensions: readonly Extension[];
  checkOpen(): void;
}

/** Ends what was started. */
export type Stop = () => void;

export function coreOf(messenger: Messenger): Core {
  return dispatcherOf(messenger);
}

/** The result removes the extension. Disposing the messenger does not. */
export function extend(messenger: Messenger, extension: Extension): Stop {
  const dispatcher = dispatcherOf(messenger);
  const update = (own: readonly Extension[]): void => {
    dispatcher.ownExtensions = own;
    updateExtensions(dispatcher);
    if (extension.coversChannels) passToChannels(dispatcher);
  };
  update([...dispatcher.ownExtensions, extension]);
  return () => update(dispatcher.ownExtensions.filter((each) => each !== extension));
}

/** As `extend`. It is apart, so that an application with no observer ships none of their code. */
export function observeSends(messenger: Messenger, extension: ObservingExtension): Stop {
  const { coversChannels = false } = extension;
  const stops = [
    extend(messenger, extension),
    extend(messenger, { coversChannels, startObservers }),
  ];
  return () => stops.forEach((stop) => stop());
}

function updateExtensions(dispatcher: Dispatcher): void {
  const extensions = [...dispatcher.inheritedExtensions, ...dispatcher.ownExtensions];
  dispatcher.extensions = extensions;
  dispatcher.startObservers = dispatcher.lastWith('startObservers')?.startObservers;
  dispatcher.extendChannel = (channel) => {
    channel.inheritedExtensions = extensions.filter((each) => each.coversChannels);
    updateExtensions(channel);
  };
  const compileRoute = dispatcher.lastWith('compileRoute')?.compileRoute;
  if (compileRoute === dispatcher.compileRoute) return dispatcher.routes.dropShortcuts();
  dispatcher.compileRoute = compileRoute;
  for (const route of dispatcher.routes.byClass.values()) route.noteChange();
}

function passToChannels(parent: Dispatcher): void {
  for (const channel of channelsOf(parent)) {
    parent.extendChannel!(channel);
    passToChannels(channel);
  }
}

/** Runs the action once, when the messenger is disposed or reset. The result cancels that. */
export function onDispose(messenger: Messenger, action: () => void): Stop {
  const { disposers } = dispatcherOf(messenger);
  disposers.add(action);
  return () => void disposers.delete(action);
}

/** As `dispose`, but the messenger stays open, with its default options. */
export function reset(messenger: Messenger): void {
  const dispatcher = dispatcherOf(messenger);
  dispatcher.warnings.reset();
  dispatcher.misspelt.clear();
  try {
    dispatcher.clear();
  } finally {
    dispatcher.settings.own = {};
  }
}

/** `send`, with an observer of its handlers. */
export function sendObserved(
  messenger: Messenger,
  message: MessageBase,
  observer: SendObserver,
): void {
  runNow(contextOf(messenger, message, 'send', deliverNow, observer), runMiddleware);
}

/**
 * `sendAsync`, with an observer of its handlers. It says whether middleware dropped the message, and
 * gives a failure even if `onError` or middleware has dealt with it.
 */
export async function sendAsyncObserved(
  messenger: Messenger,
  message: MessageBase,
  observer: SendObserver,
): Promise<{ wasDropped: boolean; failure: { error: unknown } | undefined }> {
  let wasDropped = true;
  const work: Work = (context) => {
    wasDropped = false;
    return deliverAndWait(context);
  };
  const context = contextOf(messenger, message, 'sendAsync', work, observer);
  await runAwaited(context, runMiddleware);
  const { openSend, handlerFailures } = context;
  if (openSend.stoppedBy) return { wasDropped, failure: { error: openSend.stoppedBy.error } };
  return { wasDropped, failure: handlerFailures && { error: errorOf(message, handlerFailures) } };
}

/**
 * `retain`, for an extension that keeps the message itself. Once middleware lets the message pass,
 * `keep` gets a function that runs the handlers.
 */
export function retainWith(
  messenger: Messenger,
  message: MessageBase,
  keep: (deliver: () => void) => void,
  observer?: SendObserver,
): void {
  const work: Work = (context) => {
    keep(() => {
      const { steps, mayRepeat } = routeOfClass(context.dispatcher, context.info);
      deliverNow(context, steps, mayRepeat);
    });
    return context.handled;
  };
  runNow(contextOf(messenger, message, 'retain', work, observer), runMiddleware);
}

/** For an extension that has dropped a retained message itself. The other extensions hear of it. */
export function announceForget(messenger: Messenger, info: ClassInfo, from: Extension): void {
  const others = dispatcherOf(messenger).extensions.filter((each) => each !== from);
  attemptAll(others, (each) => each.onForget?.(info));
}

/**
 * For retained messages that came out of order. Each subscription to one of the `older` classes
 * is replayed the last of the `newer` messages that it takes.
 */
export function replayNewer(
  messenger: Messenger,
  older: readonly { info: ClassInfo }[],
  newer: readonly { info: ClassInfo; message: MessageBase | undefined }[],
): void {
  const dispatcher = dispatcherOf(messenger);
  if (newer.length === 0 || dispatcher.isDisposed) return;
  const stepsFor = ({ info }: { info: ClassInfo }): Step[] =>
    routeOfClass(dispatcher, info).steps.filter((step) => isApplicationHandler(step, info));
  const misled = new Set(older.flatMap(stepsFor).map((step) => step.subscription));
  attemptAll([...newer].reverse(), (kept) => {
    const steps = stepsFor(kept).filter((step) => misled.has(step.subscription));
    for (const step of steps) misled.delete(step.subscription);
    replayTo(dispatcher, steps, kept.info, kept.message!);
  });
}

function contextOf(
  messenger: Messenger,
  message: MessageBase,
  via: Via,
  work: Work,
  observer: SendObserver | undefined,
): SendContext {
  const context = new SendContext(dispatcherOf(messenger), message, via, work);
  context.observers = observer && new Observers([observer]);
  return context;
}
