import { hermes } from './hermes.js';
import { addKind, builtIn, slotOf } from './kinds.js';
import type { Narrowing, OnOptions } from './options.js';
import type { Subscription } from './entry.js';

declare const brand: unique symbol;

/** A class that extends `Message`. It may be abstract. */
export type MessageClass<M extends Message = Message> = abstract new (...args: never) => M;

/** One message class, or an array of them. */
export type MessageTypes = MessageClass | readonly MessageClass[];

/** The messages that a class, or an array of classes, stands for. */
export type MessageOf<T extends MessageTypes> = InstanceOf<
  T extends readonly unknown[] ? T[number] : T
>;

type InstanceOf<C> = C extends MessageClass<infer M> ? M : never;

/** @internal The classes that `@sendOnCreate` returned. */
export const sentOnCreation = new WeakSet<object>();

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
  // Only a type: it keeps numbers, plain objects and classes from passing as messages.
  declare private readonly [brand]: never;

  /** Creates a message of this class, sends it on `hermes`, and returns it. */
  static send<M extends Message, A extends unknown[]>(this: new (...args: A) => M, ...args: A): M {
    const message = new this(...args);
    if (!sentOnCreation.has(this)) hermes.send(message);
    return message;
  }

  /** Subscribes a function on `hermes` to the messages that a type guard picks out. */
  static on<M extends Message, N extends M>(
    this: MessageClass<M>,
    handler: (message: N) => unknown,
    options: OnOptions<M> & Narrowing<M, N>,
  ): Subscription;
  /** Subscribes a function to this class on `hermes`. */
  static on<M extends Message>(
    this: MessageClass<M>,
    handler: (message: NoInference<M>) => unknown,
    options?: OnOptions<NoInference<M>>,
  ): Subscription;
  static on(
    this: MessageClass,
    handler: (message: Message) => unknown,
    options?: OnOptions,
  ): Subscription {
    return hermes.on(this, handler, options);
  }
}

// The built-in NoInfer needs TypeScript 5.4.
type NoInference<T> = [T][T extends unknown ? 0 : never];

/** Sent when no handler took a message, and only to subscriptions that name this class. */
export class UnhandledMessage extends Message {
  constructor(readonly message: Message) {
    super();
  }
}

const root = addKind(Message.prototype, { name: '' });
slotOf(root);
builtIn.unhandled = addKind(UnhandledMessage.prototype, { name: 'Unhandled' }, root);
