import type { Cancellation } from './cancellation.js';
import { COUNT, FUNCTION, LIMIT, readOptions, type Rules } from './checks.js';
import { classOfMessage } from './classes/arguments.js';
import type { ClassInfo } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import { MessengerError, Warnings } from './errors.js';
import { mayBeRenamed, warnOfLostName } from './listeners/lost-names.js';
import { Guard } from './loop-guard.js';
import { RetainedMessages } from './retained.js';
import { type Route, Routes } from './routing/routes.js';
import { attemptAll } from './several-errors.js';
import type { Scheduler } from './subscriptions/options.js';
import { SubscriptionStore } from './subscriptions/store.js';
import { WrapperList } from './subscriptions/wrappers.js';
import type { Tracer } from './tracer.js';
import type { AnyInterceptor, ErrorHandler, MessengerOptions, Middleware } from './types.js';

/** Runs a route's handlers, and says whether one took the message. */
export type RouteRunner = (dispatcher: Dispatcher, route: Route, message: MessageBase) => boolean;

/** A request on its way. */
export interface Question {
  readonly info: ClassInfo;
  readonly message: MessageBase;
  readonly cancellation: Cancellation | undefined;
}

/** The parts behind one `Messenger`. The folders above work on it. */
export class Dispatcher {
  readonly settings: Settings;
  readonly warnings: Warnings;
  readonly guard: Guard;
  readonly routes: Routes;
  readonly store: SubscriptionStore;
  readonly middleware = new WrapperList<Middleware>();
  readonly interceptors = new WrapperList<AnyInterceptor>();
  /** Replaced by a subclass, for those outside the core that watch it. */
  retained = new RetainedMessages();
  /** End the channels, traces and links that depend on this messenger. */
  readonly disposers = new Set<() => void>();
  isDisposed = false;
  /** Set in `tracing/`, as is `onChannel`. */
  tracer: Tracer | undefined = undefined;
  /** Set by `/jit`: takes the place of the loop in a plain send. */
  runner: RouteRunner | undefined = undefined;

  /** Set by `/bridge`: takes a `requestAsync` that has no responder here. */
  askElsewhere?: (request: Question) => Promise<unknown>;
  // Set by the frameworks' entry points. `onListen` refuses a listener by throwing.
  onListen?: (listener: object) => void;
  onUnhandled?: (info: ClassInfo) => void;
  onChannel?: (channel: Dispatcher) => void;
  /** Set for `hermes`. It runs at a class's first send, and when nobody takes a message. */
  warnOfOtherCopies: (() => void) | undefined = undefined;

  constructor(options: MessengerOptions | undefined) {
    this.settings = new Settings(options);
    this.warnings = new Warnings(this.settings);
    this.guard = new Guard(this.settings);
    this.routes = new Routes(this.guard);
    this.store = new SubscriptionStore(this.routes);
  }

  /** Whether a send along this route needs more than the depth guard and the loop. */
  needsPipeline(route: Route): boolean {
    if (this.tracer !== undefined || route.mayRepeat) return true;
    return this.middleware.all.length > 0 && this.middleware.covers(route.info);
  }

  /** Refuses what is no message, and a disposed messenger. */
  routeOf(message: MessageBase): Route {
    return this.routes.cache.forMessage(message) ?? this.routeOfClass(classOfMessage(message));
  }

  routeOfClass(info: ClassInfo): Route {
    const known = this.routes.find(info);
    if (known !== undefined) return known;
    this.warnOfOtherCopies?.();
    if (mayBeRenamed(info)) warnOfLostNames(this, info);
    // `onWarning` may have done anything, such as disposing, or sending this very class.
    this.checkOpen();
    return this.routes.find(info) ?? this.routes.build(info, this.store);
  }

  /** For when sends have to go through something new: middleware, a trace or `/jit`. */
  dropShortcuts(): void {
    for (const route of this.routes.byClass.values()) route.dropShortcut();
  }

  checkOpen(): void {
    if (this.isDisposed) throw disposedError();
  }

  /** Ends all subscriptions, middleware and dependents, and forgets what was retained. */
  clear(): void {
    this.retained.clear();
    this.routes.clear();
    const handles = [...this.store.filedUnder(), ...this.middleware.all, ...this.interceptors.all];
    const endings = [...handles.map((handle) => () => handle.unsubscribe()), ...this.disposers];
    this.disposers.clear();
    attemptAll(endings, (end) => end());
  }

  dispose(): void {
    this.isDisposed = true;
    this.clear();
  }
}

/** Rule 6, for every listener that the class meets. */
function warnOfLostNames({ store, warnings }: Dispatcher, info: ClassInfo): void {
  const names = Array.from(store.shelves.keys()).filter((address) => typeof address === 'string');
  for (const { methods } of store.filedUnder([...info.ancestry, ...names])) {
    if (methods !== undefined) warnOfLostName(warnings, methods, info);
  }
}

export function disposedError(): MessengerError {
  return new MessengerError('DISPOSED', 'This messenger was disposed. Create a new one.');
}

/** Set by `/nest`, which waits at a shutdown for the promises that handlers have returned. */
type PromiseHook = (promise: PromiseLike<unknown>, message: object, listener?: object) => void;

export const MESSENGER_RULES: Rules = {
  onError: FUNCTION,
  onWarning: FUNCTION,
  maxDepth: COUNT,
  maxListeners: LIMIT,
};

/** A messenger's options. Where a channel has none of its own, it follows its parent's. */
export class Settings {
  parent: Settings | undefined = undefined;
  /** Set by `/testing`: takes the place of every scheduler. */
  holdTask: Scheduler | undefined;
  own: MessengerOptions & { onPromise?: PromiseHook };

  constructor(options: MessengerOptions | undefined) {
    this.own = readOptions('Messenger', MESSENGER_RULES, options);
  }

  /** Changes the options that are named. One that is undefined goes back to its default. */
  configure(options: MessengerOptions): void {
    this.own = { ...this.own, ...readOptions('configure', MESSENGER_RULES, options) };
  }

  get onError(): ErrorHandler | undefined {
    return this.own.onError ?? this.parent?.onError;
  }

  get onWarning(): (warning: MessengerError) => void {
    return this.own.onWarning ?? this.parent?.onWarning ?? console.warn;
  }

  get onPromise(): PromiseHook | undefined {
    return this.own.onPromise ?? this.parent?.onPromise;
  }

  /** Undefined unless the user has set it, since then it counts more (rule 9). */
  get maxDepth(): number | undefined {
    return this.own.maxDepth ?? this.parent?.maxDepth;
  }

  get maxListeners(): number {
    return this.own.maxListeners ?? this.parent?.maxListeners ?? Infinity;
  }

  /** The scheduler to use where a subscription names this one. */
  schedulerFor(named: Scheduler): Scheduler {
    return this.holdTask ?? this.parent?.schedulerFor(named) ?? named;
  }
}
