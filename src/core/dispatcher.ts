import { COUNT, FUNCTION, LIMIT, readOptions, type Rules } from './checks.js';
import { disposedError, type MessengerError, Warnings } from './errors.js';
import type { Extension } from './extension.js';
import { CHECK_METHODS, type CheckingList } from './listeners/unknown-methods.js';
import { Guard } from './loop-guard.js';
import { RetainedMessages } from './retained.js';
import { Routes } from './routing/routes.js';
import { attemptAll } from './several-errors.js';
import { SubscriptionStore } from './subscriptions/store.js';
import { WrapperList } from './subscriptions/wrappers.js';
import type { AnyInterceptor, ErrorHandler, MessengerOptions, Middleware } from './types.js';

/** The state behind one `Messenger`. The functions of each feature work on it. */
export class Dispatcher {
  readonly settings: Settings;
  readonly warnings: Warnings;
  readonly guard: Guard;
  readonly routes: Routes;
  readonly store: SubscriptionStore;
  readonly middleware = new WrapperList<Middleware>();
  readonly interceptors = new WrapperList<AnyInterceptor>();
  readonly retained = new RetainedMessages();
  /** End the channels, traces and links that depend on this messenger. */
  readonly disposers = new Set<() => void>();
  /** The class name that each method such as `Referee.onMsgBallMessage` may be meant for. */
  readonly misspelt = new Map<string, string>();
  isDisposed = false;
  /** Set for `hermes`. It runs at a class's first send, and when nobody takes a message. */
  warnOfOtherCopies: (() => void) | undefined = undefined;

  inheritedExtensions: readonly Extension[] = [];
  ownExtensions: readonly Extension[] = [];
  // `extension.ts` works these out from those two, so that a plain send reads no list.
  extensions: readonly Extension[] = [];
  startObservers: Extension['startObservers'] = undefined;
  compileRoute: Extension['compileRoute'] = undefined;
  /** Gives a new channel the extensions that cover it. */
  extendChannel: ((channel: Dispatcher) => void) | undefined = undefined;

  constructor(options: MessengerOptions | undefined) {
    this.settings = new Settings(options);
    this.warnings = new Warnings(this.settings);
    this.guard = new Guard(this.settings);
    this.routes = new Routes(this.guard);
    this.store = new SubscriptionStore(this.routes);
  }

  lastWith(hook: keyof Extension): Extension | undefined {
    const { extensions } = this;
    for (let index = extensions.length - 1; index >= 0; index--) {
      if (extensions[index]![hook] !== undefined) return extensions[index];
    }
    return undefined;
  }

  checkOpen(): void {
    if (this.isDisposed) throw disposedError();
  }

  /** Ends all subscriptions, middleware and dependents, and forgets what was retained. */
  clear(): void {
    this.retained.clear();
    this.routes.clear();
    const handles = [...this.store.inBuckets(), ...this.middleware.all, ...this.interceptors.all];
    const endings = [...handles.map((handle) => () => handle.unsubscribe()), ...this.disposers];
    this.disposers.clear();
    attemptAll(endings, (end) => end(), 'as a messenger was disposed');
  }

  dispose(): void {
    this.isDisposed = true;
    this.clear();
  }
}

export const MESSENGER_RULES: Rules = {
  onError: FUNCTION,
  onWarning: FUNCTION,
  maxDepth: COUNT,
  maxListeners: LIMIT,
  messages: {
    expected: 'the result of defineMessages',
    accepts: (value) => CHECK_METHODS in Object(value),
    fix: 'To join lists, give all their modules to one call.',
  },
};

/** A messenger's options. Where a channel has none of its own, it follows its parent's. */
export class Settings {
  parent: Settings | undefined = undefined;
  own: MessengerOptions;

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

  /** Undefined unless the user has set it, since then it counts across awaits too. */
  get maxDepth(): number | undefined {
    return this.own.maxDepth ?? this.parent?.maxDepth;
  }

  get maxListeners(): number {
    return this.own.maxListeners ?? this.parent?.maxListeners ?? Infinity;
  }

  get messages(): CheckingList | undefined {
    return (this.own.messages as CheckingList | undefined) ?? this.parent?.messages;
  }
}
