/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   Each class takes its brand from an interface, so that no base class exists at run time. */
import { readClass } from './classes/arguments.js';
import { type Role, ROLE, UNHANDLED_CLASS } from './classes/class-info.js';
import type { MessageBase, MessageFamily, RequestBase } from './classes/message-types.js';
import { hermes } from './hermes.js';
import type { Narrowing, OnOptions } from './subscriptions/options.js';
import type { Subscription } from './subscriptions/subscription.js';

/** @internal The messages that `@sendOnCreate` has sent. */
export const sentOnCreation = new WeakSet<object>();

// The built-in NoInfer needs TypeScript 5.4.
type NoInference<T> = [T][T extends unknown ? 0 : never];

export interface Message extends MessageBase {}

/**
 * The base of every message. A subscription to a class gets all its subclasses too.
 * A subclass may declare `static messageName = '...'` to keep its name through a minifier.
 *
 * @example
 * class BallKicked extends Message {
 *   constructor(readonly player: string) { super(); }
 * }
 */
export abstract class Message {
  /** Creates a message of this class, sends it on `hermes`, and returns it. */
  static send<M extends Message, A extends unknown[]>(this: new (...args: A) => M, ...args: A): M {
    const message = new this(...args);
    if (!sentOnCreation.has(message)) hermes.send(message);
    return message;
  }

  /** Subscribes a function on `hermes` to the messages that a type guard picks out. */
  static on<M extends Message, N extends M>(
    this: MessageFamily<M>,
    handler: (message: N) => unknown,
    options: OnOptions<M> & Narrowing<M, N>,
  ): Subscription;
  /** Subscribes a function to this class on `hermes`. */
  static on<M extends Message>(
    this: MessageFamily<M>,
    handler: (message: NoInference<M>) => unknown,
    options?: OnOptions<NoInference<M>>,
  ): Subscription;
  static on(
    this: MessageFamily,
    handler: (message: Message) => unknown,
    options?: OnOptions,
  ): Subscription {
    return hermes.on(this, handler, options);
  }
}

export interface RequestMessage<R> extends RequestBase<R> {}

/**
 * A question whose reply is an `R`. For an asynchronous reply, use `RequestMessage<Promise<T>>`.
 *
 * @example
 * class GetScore extends RequestMessage<number> {}
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the interface above uses it
export abstract class RequestMessage<R> extends Message {}

/** Sent when no handler took a message, and only to subscriptions that name this class. */
export class UnhandledMessage extends Message {
  constructor(readonly message: Message) {
    super();
  }
}

function declareRole({ prototype }: { prototype: Message }, role: Role): void {
  Object.defineProperty(prototype, ROLE, { value: role });
}

declareRole(Message, 'root');
declareRole(RequestMessage, 'request');
declareRole(UnhandledMessage, 'unhandled');
Object.defineProperty(Message.prototype, UNHANDLED_CLASS, { value: UnhandledMessage });
// Now, so that every message inherits an id, by which another copy of the package knows it.
readClass(Message);
