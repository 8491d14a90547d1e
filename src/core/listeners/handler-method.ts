import type { ClassInfo } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { HandlesOptions } from '../subscriptions/options.js';

export type Key = string | symbol;

/** The key of a bucket of subscriptions: a class, or the name in an `onMsg` method. */
export type BucketKey = ClassInfo | string;

/** One way into a listener: an `onMsg` method, or one decorator on a method or field. */
export interface HandlerMethod extends Readonly<HandlesOptions> {
  readonly key: Key;
  /** The class name in an `onMsg` method. Undefined for a decorator. */
  readonly name?: string | undefined;
  /** The decorator's classes. */
  readonly classes?: readonly ClassInfo[] | undefined;
  readonly responds?: boolean | undefined;
  /** Used in place of the key: for a `#private` member, whose key is only a label, and by `/vue`. */
  readonly read?: ((listener: object) => unknown) | undefined;
  /** Set by `/jit`: reads the method and calls it, at a place of its own. */
  caller?: ((listener: object, message: MessageBase) => unknown) | undefined;
  /** When the decorator's expression was evaluated, which follows the source in every compiler. */
  readonly position?: number | undefined;
}

/** Gives every method the same fields, so that the delivery loop meets objects of one shape. */
export function handlerMethod(given: HandlerMethod): HandlerMethod {
  const { key, name, classes, responds, read, position } = given;
  const { priority, filter, exact, once, scheduler, replay } = given;
  return {
    key,
    read,
    caller: undefined,
    name,
    classes,
    responds,
    position,
    priority,
    filter,
    exact,
    once,
    scheduler,
    replay,
  };
}

/** A method that fits a class, with the class or ancestor that it handles. */
export interface Match {
  readonly method: HandlerMethod;
  readonly handled: ClassInfo;
}

/** All the handlers of a listener. Instances of one class share one of these. */
export class ListenerMethods {
  /** The `onMsg` methods, by the class name in them. */
  readonly byName = new Map<string | undefined, HandlerMethod>();
  /** What `routing/matching.ts` has worked out for each class. */
  matches = new WeakMap<ClassInfo, readonly Match[]>();
  /** That of the names by which it has done so. */
  namesVersion = 0;
  /** The buckets that `listen(listener)` goes into. */
  readonly bucketKeys: readonly BucketKey[];
  readonly usesOnce: boolean;
  readonly usesReplay: boolean;

  /** `all` is in declaration order, base class first. */
  constructor(
    readonly all: readonly HandlerMethod[],
    /** Whether it also has handlers that only another copy of the package can see. */
    readonly hasForeignDecorators: boolean,
    /** By key, the class name that a method such as `onMsgBallMessage` may be meant for. */
    readonly misspelt = new Map<string, string>(),
  ) {
    for (const method of all) {
      const { name } = method;
      if (name !== undefined && !this.byName.has(name)) this.byName.set(name, method);
    }
    this.bucketKeys = Array.from(
      new Set(all.flatMap<BucketKey>((method) => method.classes ?? method.name!)),
    );
    this.usesOnce = all.some((method) => method.once);
    this.usesReplay = all.some((method) => method.replay);
  }
}
