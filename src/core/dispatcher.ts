import { COUNT, FUNCTION, LIMIT, readOptions, type Rules } from './checks.js';
import { disposedError, type MessengerError, Warnings } from './errors.js';
import type { Extension } from './extension.js';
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
  isDisposed = false;
  /** Set for `hermes`. It runs at a class's first send, and when nobody takes a message. */
  warnOfOtherCopies: (() => void) | undefined = undefined;

  inheritedExtensions: readonly Extension[] = [];
  ownExtensions: readonly Extension[] = [];
  // Worked out from those two, so that a plain send reads no list.
  extensions: readonly Extension[] = [];
  isObserved = false;
  compileRoute: Extension['compileRoute'] = undefined;

  constructor(options: MessengerOptions | undefined) {
    this.settings = new Settings(options);
    this.warnings = new Warnings(this.settings);
    this.guard = new Guard(this.settings);
    this.routes = new Routes(this.guard);
    this.store = new SubscriptionStore(this.routes);
  }

  setExtensions(inherited: readonly Extension[], own: readonly Extension[]): void {
    this.inheritedExtensions = inherited;
    this.ownExtensions = own;
    this.extensions = [...inherited, ...own];
    this.isObserved = this.extensions.some((each) => each.observeSend);
    const compileRoute = this.lastWith('compileRoute')?.compileRoute;
    if (compileRoute === this.compileRoute) return this.routes.dropShortcuts();
    this.compileRoute = compileRoute;
    for (const route of this.routes.byClass.values()) route.noteChange();
  }

  /** For a channel. */
  inheritFrom(parent: Dispatcher): void {
    const inherited = parent.extensions.filter((each) => each.coversChannels);
    this.setExtensions(inherited, this.ownExtensions);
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
}
