import { describeValue, isPlainObject, readOptions } from '../checks.js';
import { checkIsRequest, findClass, readClass, readClasses } from '../classes/arguments.js';
import type { ClassInfo } from '../classes/class-info.js';
import type {
  MessageFamilies,
  MessageFamily,
  MessageOf,
  ReplyOf,
  RequestBase,
} from '../classes/message-types.js';
import { MessengerError } from '../errors.js';
import {
  HANDLES_RULES,
  type HandlesOptions,
  type Narrowing,
  RESPONDS_RULES,
  type RespondsOptions,
} from '../subscriptions/options.js';
import { addDecoration } from './decorations.js';
import { decorate, type DecoratedMember, isDecoratorCall } from './decorator-forms.js';
import { type HandlerMethod, handlerMethod, type Key } from './handler-method.js';

/** A standard or legacy decorator for a method or arrow field that takes an `M` and returns an `R`. */
export interface HandlerDecorator<M, R = unknown> {
  (method: (message: M) => R, context: { kind: 'method'; static: false }): void;
  (
    field: undefined,
    context: { kind: 'field'; static: false; access: { get(object: never): (message: M) => R } },
  ): void;
  <F extends (message: M) => R>(
    prototype: object,
    key: string | symbol,
    descriptor: TypedPropertyDescriptor<F>,
  ): void;
  <T extends object, K extends string | symbol>(
    prototype: T,
    key: K & (K extends keyof T ? (T[K] extends (message: M) => R ? K : never) : K),
    descriptor?: undefined,
  ): void;
}

/**
 * Routes messages of these classes to a method or arrow field, once its object is given to `listen`.
 * With no class it takes the parameter's type, which needs legacy decorators,
 * `emitDecoratorMetadata` and reflect-metadata.
 */
export function handles<T extends MessageFamilies, N extends MessageOf<T>>(
  types: T,
  options: HandlesOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): HandlerDecorator<N>;
export function handles<T extends MessageFamilies>(
  types: T,
  options?: HandlesOptions<MessageOf<T>>,
): HandlerDecorator<MessageOf<T>>;
export function handles(options?: HandlesOptions<never>): HandlerDecorator<never>;
export function handles(...args: unknown[]): HandlerDecorator<never> {
  if (isDecoratorCall(args)) {
    throw new MessengerError(
      'BAD_DECORATOR',
      '@handles needs parentheses: write @handles(SomeMessage).',
    );
  }
  // Arguments are counted, so that an undefined class from an import cycle is not `@handles()`.
  const infersClass = args.length === 0 || (args.length === 1 && isPlainObject(args[0]));
  const classes = infersClass ? undefined : readClasses(args[0]);
  const options = (infersClass ? args[0] : args[1]) as HandlesOptions | undefined;
  return decorator({ ...readOptions('@handles', HANDLES_RULES, options), classes });
}

/** Makes a method or arrow field answer requests of this class, once its object is given to `listen`. */
export function responds<M extends RequestBase<unknown>>(
  type: MessageFamily<M>,
  options?: RespondsOptions<M>,
): HandlerDecorator<M, ReplyOf<M>> {
  const classes = [checkIsRequest(readClass(type))];
  const checked = readOptions('@responds', RESPONDS_RULES, options as RespondsOptions);
  return decorator({ ...checked, classes, responds: true });
}

let nextPosition = 0;

function decorator(given: Omit<HandlerMethod, 'key'>): (...args: unknown[]) => unknown {
  const position = nextPosition++;
  return (...args) =>
    decorate(args, (member) => {
      const classes = given.classes ?? [classOfParameter(member)];
      addDecoration(member.home, handlerMethod({ ...given, ...member, classes, position }));
    });
}

function classOfParameter({ home, key }: DecoratedMember): ClassInfo {
  const reflect = Reflect as { getMetadata?(name: string, on: object, key: Key): unknown[] };
  const types = reflect.getMetadata?.('design:paramtypes', home, key);
  const info = findClass(types?.[0]);
  if (info !== undefined) return info;
  const why = types
    ? `its parameter's type compiled to ${describeValue(types[0])}, as a union, an interface, import type or an import cycle does`
    : 'that needs experimentalDecorators, emitDecoratorMetadata (esbuild has none) and an import of reflect-metadata';
  throw new MessengerError(
    'BAD_DECORATOR',
    `@handles() found no class for ${describeValue(key)}: ${why}. Write @handles(SomeMessage).`,
  );
}
