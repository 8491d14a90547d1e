// The types of messages and their classes. They are apart from `message.ts`, which needs all the core.

declare const brand: unique symbol;
declare const reply: unique symbol;
declare const classes: unique symbol;

/** The instance type of `Message`. The two can be used in place of each other. */
export declare abstract class MessageBase {
  // It keeps numbers, plain objects and classes from passing as messages.
  private readonly [brand]: never;
}

/** The instance type of `RequestMessage`. */
export declare abstract class RequestBase<R> extends MessageBase {
  // Protected, because declarations drop the type of a private member.
  protected readonly [reply]: R;
}

/** A class that extends `Message`. It may be abstract. */
export type MessageClass<M extends MessageBase = MessageBase> = abstract new (...args: never) => M;

/** A message class to subscribe to. Unlike a `MessageClass`, its constructor may be protected. */
export type MessageFamily<M extends MessageBase = MessageBase> =
  | MessageClass<M>
  // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- no signature matches a protected constructor
  | (Function & { prototype: M; on: unknown });

/** One message class, or an array of them. */
export type MessageTypes = MessageClass | readonly MessageClass[];

/** One message class to subscribe to, or an array of them. */
export type MessageFamilies = MessageFamily | readonly MessageFamily[];

/** The array that `defineMessages` returns for the classes in `T`. */
// `Class` is a parameter, so that every list fits the plain `MessageList`.
export interface MessageList<T = unknown, Class = ClassIn<T>> extends ReadonlyArray<Class> {
  readonly [classes]: T;
}

type ClassIn<T> = unknown extends T ? MessageFamily : Extract<T[keyof T], MessageFamily>;

/** The messages that a class, or an array of classes, stands for. */
export type MessageOf<T extends MessageFamilies> = InstanceOf<
  T extends readonly unknown[] ? T[number] : T
>;

type InstanceOf<C> =
  C extends MessageClass<infer M>
    ? M
    : C extends { prototype: infer M extends MessageBase }
      ? M
      : never;

/** The type of the reply to a request. */
export type ReplyOf<M> = M extends RequestBase<infer R> ? R : never;
