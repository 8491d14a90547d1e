// The public types of a messenger and of its ways of sending.
import type { MessageBase, MessageList, ReplyOf } from './classes/message-types.js';
import type { MessengerError } from './errors.js';

/** Where an error came from. */
export interface ErrorContext {
  /** The message that was being delivered. */
  readonly message: MessageBase;
  /** The listener, or the function given to `on` or `use`. Undefined if it was the send's own. */
  readonly listener: object | undefined;
}

export type ErrorHandler = (error: unknown, context: ErrorContext) => void;

/** The options of a `Messenger`. Its channels have the same. */
export interface MessengerOptions {
  /** Gets handlers' errors, which are otherwise thrown from `send`. */
  onError?: ErrorHandler | undefined;
  /** Gets warnings, such as a class name lost to a minifier. Default `console.warn`. */
  onWarning?: ((warning: MessengerError) => void) | undefined;
  /**
   * How many sends may be in progress, one inside another. The default, 200, counts only those on the
   * stack. Once you set it, it counts across the awaits of middleware and `serial` too.
   */
  maxDepth?: number | undefined;
  /** A class with more subscriptions than this gets one warning. Default: no limit. */
  maxListeners?: number | undefined;
  /** All the classes, from `defineMessages`. `listen` then warns of an `onMsg` method that matches none. */
  messages?: MessageList | undefined;
}

/** The options of `sendAsync`. */
export interface SendAsyncOptions {
  /** Awaits each handler before starting the next. By default they all start at once. */
  serial?: boolean | undefined;
  /** Aborting it rejects the send with its reason, and starts no further handler. */
  signal?: AbortSignal | undefined;
  /** Handlers' errors reject the send, through its middleware, in place of going to `onError`. */
  rethrow?: boolean | undefined;
}

/** The options of `requestAsync`. */
export interface RequestAsyncOptions {
  /** Aborting it rejects the request with its reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds until it rejects with the code `TIMEOUT`. */
  timeout?: number | undefined;
}

/** The options of `use` and `intercept`. */
export interface UseOptions {
  /** Aborting it removes the function. */
  signal?: AbortSignal | undefined;
}

/** A way of sending. */
export type Via =
  'send' | 'sendAsync' | 'retain' | 'replay' | 'request' | 'requestAll' | 'requestAsync';

/** What middleware is told of a send, besides its message. */
export interface MiddlewareContext {
  readonly via: Via;
}

/**
 * Watches and gates every way of sending. `next` delivers the message and returns the result, which
 * middleware cannot replace. Not calling it drops the message.
 */
export interface Middleware<M = MessageBase> {
  /** Code that calls middleware by hand may leave out the context. */
  (message: M, next: () => unknown, ...none: never[]): unknown;
  (message: M, next: () => unknown, context: MiddlewareContext): unknown;
}

/** Stands between a request and its responder. What it returns is the reply. */
export type Interceptor<M> = (request: M, next: () => ReplyOf<M>) => ReplyOf<M>;

/** @internal */
export type AnyInterceptor = (request: MessageBase, next: () => unknown) => unknown;

/** Return this from a handler, and no later handler gets the message. */
export const STOP: unique symbol = Symbol('STOP');
