// The types by which the compiler checks `onMsg` methods. They follow `core/classes/names.ts`.
import type {
  MessageBase,
  MessageClass,
  MessageFamily,
  MessageList,
  RequestBase,
} from '../core/classes/message-types.js';
import type { UnhandledMessage } from '../core/message.js';

/**
 * Makes the compiler refuse an `onMsgX` method that is named after no class, or whose parameter does
 * not fit. `Messages` is the type of a list from `defineMessages`, or of a module.
 *
 * @example
 * class Commentator implements Listener<Commentator, typeof messages> {}
 */
export type Listener<Self, Messages> = CheckedMembers<Self, ClassesOf<Messages>>;

/**
 * As `Listener`, but each class needs a method of its own, unless it is abstract or a request.
 * `Except` lists the names, as they stand after `onMsg`, that need none.
 *
 * @example
 * class Referee implements ListenerOfAll<Referee, typeof ball, 'BallKicked'> {}
 */
export type ListenerOfAll<
  Self,
  Messages,
  Except extends NamesIn<ClassesOf<Messages>> = never,
> = Listener<Self, Messages> &
  HasClasses<ClassesOf<Messages>> &
  MissingMethods<
    Exclude<NamesIn<ClassesOf<Messages>>, Except | NameInMethod<keyof Self> | 'default'>,
    ClassesOf<Messages>
  >;

/** A list may be joined with a module by `&`. */
type ClassesOf<Messages> =
  Messages extends MessageList<infer Classes, unknown>
    ? Classes & Omit<Messages, keyof MessageList>
    : Messages;

/** Otherwise a wrong type argument would ask for no method, and so check nothing. */
type HasClasses<Classes> = [Extract<Classes[keyof Classes & string], MessageFamily>] extends [never]
  ? {
      'Messages has no message class. Use typeof a module or of a list from defineMessages, and join several with &.': never;
    }
  : unknown;

// Checking a listener. A member must fit `unknown` if it is right, and a sentence if it is wrong.

type CheckedMembers<Self, Classes> = {
  [Key in keyof Self]: Self[Key] extends UsualType<Key, Classes>
    ? unknown
    : Problem<Key, NonNullable<Self[Key]>, Classes>;
};

/** What nearly every right member fits. Asking this first spares the compiler half its work. */
type UsualType<Key, Classes> = Key extends `${Prefix}${infer Name}`
  ? UsualHandler<ValueNamed<Name, Classes>>
  : Key extends `${AnyPrefix}${string}`
    ? never
    : unknown;

type UsualHandler<Class> =
  Class extends MessageClass<infer Sent> ? (message: Sent) => unknown : never;

type Prefix = 'onMsg' | 'OnMsg';
type AnyPrefix = `${'on' | 'On' | 'ON'}${'m' | 'M'}${'s' | 'S'}${'g' | 'G'}`;

/** `unknown` for a member that is unusual but right. */
type Problem<Key, Member, Classes> = [Member] extends [(...args: never) => unknown]
  ? Key extends `${Prefix}${infer Name}`
    ? ProblemOfHandler<Name, Member, Classes>
    : Key extends `${AnyPrefix}${infer Name}`
      ? Misspelling<Name, Classes, unknown>
      : unknown
  : unknown;

type ProblemOfHandler<Name extends string, Method, Classes> = [HandlerFor<Name, Classes>] extends [
  never,
]
  ? Misspelling<
      Name,
      Classes,
      `No message class in the list is called ${Name}. Correct the name of this method, or list the class.`
    >
  : [Method] extends [HandlerFor<Name, Classes>]
    ? unknown
    : `This method is called with one ${Name extends '' ? 'Message' : Name}, which does not fit its parameters.`;

type Misspelling<Name extends string, Classes, Otherwise> = [
  ClassNamed<WithoutAffix<Name>, Classes>,
] extends [never]
  ? Otherwise
  : `The method for the class ${Name} must be called onMsg${WithoutAffix<Name>}.`;

type MissingMethods<Names extends string, Classes> = {
  [
    Name in Names as true extends NeedsMethod<ClassNamed<Name, Classes>> ? `onMsg${Name}` : never
  ]: HandlerFor<Name, Classes>;
};

/** A request is answered by `@responds`, which types cannot see. */
type NeedsMethod<Class> =
  Class extends MessageFamily<RequestBase<unknown>>
    ? false
    : Class extends typeof Concrete
      ? true
      : Class extends typeof MaybeAbstract
        ? false
        : true;

// No signature that can be written as a type matches a protected constructor, but a class's does.
// A private one matches neither of these, and its class would be of no use if it were abstract.
/* eslint-disable @typescript-eslint/no-unused-vars -- only their types are wanted */
declare class Concrete {
  protected constructor(...args: never);
}
declare abstract class MaybeAbstract {
  protected constructor(...args: never);
}
/* eslint-enable @typescript-eslint/no-unused-vars */

// From a method's name to the type that it must have, or to `never`. The class is looked up by its key,
// since a table of all methods takes the compiler many times as long.

type HandlerFor<Name extends string, Classes> =
  HandlerOf<ClassNamed<Name, Classes>> | BuiltInHandler<Name>;

type BuiltInHandler<Name> = Name extends keyof BuiltInMessages
  ? (message: BuiltInMessages[Name]) => unknown
  : never;

interface BuiltInMessages {
  '': MessageBase;
  Request: RequestBase<unknown>;
  Unhandled: UnhandledMessage;
}

type ClassNamed<Name extends string, Classes> = Extract<ValueNamed<Name, Classes>, MessageFamily>;

type ValueNamed<
  Name extends string,
  Classes,
  Key = Name | `${Name}Message` | `Message${Name}`,
> = Key extends keyof Classes ? (WithoutAffix<Key> extends Name ? Classes[Key] : never) : never;

/** The prototype's type takes any type argument of a generic class, but lacks what a mixin adds. */
type HandlerOf<Class> = Class extends { prototype: infer Prototype }
  ? (message: Constructed<Class> & (unknown extends Prototype ? unknown : Prototype)) => unknown
  : never;

type Constructed<Class> = Class extends abstract new (...args: never) => infer Instance
  ? Instance
  : unknown;

type NameInMethod<Key> = Key extends `${Prefix}${infer Name}` ? Name : never;

type NamesIn<Classes> = WithoutAffix<keyof Classes>;

type WithoutAffix<Key> = Key extends 'Message'
  ? Key
  : Key extends `${infer Name}Message`
    ? Name
    : Key extends `Message${infer First}${infer Rest}`
      ? First extends Uppercase<First>
        ? `${First}${Rest}`
        : Key
      : Key & string;
