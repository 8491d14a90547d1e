import type { ModulesContainer } from '@nestjs/core';
import { isPromise } from '../../core/checks.js';
import { coreOf, extend, type Stop } from '../../core/extension.js';
import { Messenger, MessengerError, type MessengerOptions } from '../../core/index.js';
import { RunningHandlers } from '../../extras/running-handlers.js';
import { logError, logWarning } from './log.js';
import type { MessengerModuleOptions } from './options.js';

const applications = new WeakMap<ModulesContainer, Application>();

/** What one application has, however many of its modules call `forRoot`. */
export class Application {
  /** Nothing disposes it, since handlers that are still running after the last hook may send. */
  readonly messenger: Messenger;
  readonly running = new RunningHandlers();
  /** What to undo once it has closed, on a messenger that may outlive it. */
  readonly stops: Stop[] = [];
  /** The last `Shutdown` to finish stops it. */
  shutdownsLeft = 0;
  /** The milliseconds that all `Shutdown`s together have waited for handlers. */
  waited = 0;

  constructor(readonly options: MessengerModuleOptions) {
    const { messenger, onError, onWarning, maxDepth, maxListeners, messages } = options;
    this.messenger = messenger ?? new Messenger();
    const restore = configure(this.messenger, {
      onError,
      onWarning,
      maxDepth,
      maxListeners,
      messages,
    });
    if (messenger !== undefined) this.stops.push(restore);
    // Now, since a provider's constructor may send.
    this.stops.push(this.countHandlersOf(this.messenger));
  }

  static of(modules: ModulesContainer, options: MessengerModuleOptions): Application {
    const application = applications.get(modules) ?? new Application(options);
    applications.set(modules, application);
    const keys = Object.keys({ ...options, ...application.options }) as (keyof typeof options)[];
    const differing = keys.filter((key) => !isSame(options[key], application.options[key]));
    if (differing.length === 0) return application;
    application.stop();
    throw new MessengerError(
      'BAD_OPTION',
      `MessengerModule is imported twice, with a different ${differing.join(' and ')}. It is global, so import it only in the root module.`,
    );
  }

  /** For the messenger that a test has put in this one's place. Its errors go where they did. */
  waitForHandlersOf(other: Messenger): void {
    // Without an `onError` the core does not look at what a handler returns.
    const { onError = rethrow, onWarning } = coreOf(other).settings;
    this.stops.push(configure(other, { onError, onWarning }), this.countHandlersOf(other));
  }

  stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }

  private countHandlersOf(messenger: Messenger): Stop {
    return extend(messenger, {
      coversChannels: true,
      onPromise: (promise, message, listener) => {
        if (isPromise(promise)) this.running.add(promise, message, listener);
      },
    });
  }
}

function rethrow(error: unknown): never {
  throw error;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item) => b.includes(item));
}

/** The options come first, then what the messenger has already, and then Nest's logger. */
function configure(messenger: Messenger, options: MessengerOptions): Stop {
  const { settings } = coreOf(messenger);
  const before = settings.own;
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const changes: MessengerOptions = {
    ...(settings.onError === undefined && { onError: logError }),
    ...(settings.onWarning === console.warn && { onWarning: logWarning }),
    ...Object.fromEntries(given),
  };
  messenger.configure(changes);
  return () => {
    if (coreOf(messenger).isDisposed) return;
    // What somebody has changed since then is theirs.
    const keys = Object.keys(changes) as (keyof MessengerOptions)[];
    const ours = keys.filter((key) => settings.own[key] === changes[key]);
    messenger.configure(Object.fromEntries(ours.map((key) => [key, before[key]])));
  };
}
