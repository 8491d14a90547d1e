import type { MessageBase } from '../classes/message-types.js';
import type { MessengerError } from '../errors/messenger-error.js';

/** Where an error came from. */
export interface ErrorContext {
  /** The message that was being delivered. */
  readonly message: MessageBase;
  /** The listener, or the function given to `on`. Undefined for a `MAX_DEPTH` error. */
  readonly listener: object | undefined;
}

export type ErrorHandler = (error: unknown, context: ErrorContext) => void;

/** The options of a `Messenger`. Its channels have the same. */
export interface MessengerOptions {
  /** Gets handlers' errors, which are otherwise thrown from `send`. */
  onError?: ErrorHandler | undefined;
  /** Gets warnings, such as a class name lost to a minifier. Default `console.warn`. */
  onWarning?: ((warning: MessengerError) => void) | undefined;
  /** How many sends may be in progress, one inside another. Default 200. */
  maxDepth?: number | undefined;
}

/** The options of `sendAsync`. */
export interface SendAsyncOptions {
  /** Awaits each handler before starting the next. By default they all start at once. */
  serial?: boolean | undefined;
  /** Aborting it rejects the send with its reason, and starts no further handler. */
  signal?: AbortSignal | undefined;
}

/** A way of sending. */
export type Via = 'send' | 'sendAsync' | 'retain' | 'replay' | 'request' | 'requestAll';

/**
 * Wraps every way of sending. `next` delivers the message and returns the result; not calling it
 * drops the message. Under `sendAsync`, a promise that the middleware returns is awaited.
 */
export type Middleware = (message: MessageBase, next: () => unknown) => unknown;
