import { Cascade, type ErrorHandler } from './cascade.js';
import { attemptAll, fail, type MessengerError } from './errors.js';
import { builtIn, type Kind, kindOfMessage, slotOf, type Slotted } from './kinds.js';
import { checkNames } from './lost-names.js';
import type { Message, UnhandledMessage } from './message.js';
import type { Messenger } from './messenger.js';
import type { Scheduler } from './options.js';
import { expire, Registry } from './registry.js';
import { buildRoute, entriesFor, type Route, type Runner } from './routes.js';
import { end } from './signals.js';

/** The options of a `Messenger`. Its channels have the same. */
export interface MessengerOptions {
  /** Gets handlers' errors, which are otherwise thrown from `send`. */
  onError?: ErrorHandler | undefined;
  /** Gets warnings, such as a class name lost to a minifier. Default `console.warn`. */
  onWarning?: ((warning: MessengerError) => void) | undefined;
  /** How many sends may be in progress, one inside another. Default 200. */
  maxDepth?: number | undefined;
}

/** The state behind one `Messenger`, and the seam that the other entry points use. */
export class Hub extends Cascade {
  readonly registry = new Registry();
  readonly routes = this.registry.routes;
  /** The newest message of each class, oldest first. */
  readonly retained = new Map<Kind, Message>();
  warned = new WeakSet<Kind>();
  /** The channels, by key. */
  readonly byValue = new Map<unknown, Messenger>();
  readonly byObject = new WeakMap<object, Messenger>();
  disposed = false;
  onDispose?: () => void;
  /** Set by `/jit`: what new routes run, unless they are wrapped. */
  compile?: (() => Runner) | undefined;
  /** Set by `/testing`: replaces every scheduler. */
  holdBack?: Scheduler;
  /** Set by `/testing`: makes the channels. */
  spawn?: (options: MessengerOptions) => Messenger;

  constructor(readonly options: MessengerOptions) {
    super(options.onError, options.maxDepth);
  }

  send(message: Message): boolean {
    const route = this.routeOf(message);
    return route.run(route, message);
  }

  routeOf(message: Message): Route {
    // A literal key, which engines read faster than a symbol.
    const route = this.routes[((message ?? 0) as Slotted)['boo-messenger']!];
    // A class that was never sent inherits its parent's slot, hence the second test.
    return route !== undefined && route.fresh === message.constructor
      ? route
      : this.routeOfKind(kindOfMessage(message));
  }

  routeOfKind(kind: Kind): Route {
    const slot = kind.slot ?? slotOf(kind);
    if (this.routes[slot]?.fresh) return this.routes[slot];
    // First, because `onWarning` may do anything, and the route must show the result.
    checkNames(this, kind);
    this.checkOpen();
    const stale = this.routes[slot];
    expire(stale);
    const entries = entriesFor(this.registry, kind, stale?.until);
    return (this.routes[slot] = buildRoute(this, kind, entries, stale));
  }

  /** The `UnhandledMessage` for a message that nobody took, if anybody wants one. */
  noticeOf(route: Route, message: Message): Message | false {
    const kind = builtIn.unhandled!;
    return (
      !this.disposed &&
      !route.quiet &&
      this.routeOfKind(kind).steps.length > 0 &&
      new (kind.type as typeof UnhandledMessage)(message)
    );
  }

  checkOpen(): void {
    if (this.disposed) fail('DISPOSED', 'This messenger was disposed. Create a new one.');
  }

  /** Ends all subscriptions and channels, and forgets what was retained. */
  empty(): void {
    this.retained.clear();
    this.routes.map(expire);
    attemptAll(this.registry.everyEntry(), end);
  }

  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.onDispose?.();
    this.empty();
  }
}
