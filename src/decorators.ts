import { fail, isObject, show } from './errors.js';
import { findKind, type Kind, kindOfClass, kindsOf, requestsFor } from './kinds.js';
import { decorated, type Key, type Member } from './members.js';
import type { MessageClass, MessageOf, MessageTypes } from './message.js';
import {
  HANDLES_RULES,
  type HandlesOptions,
  type Narrowing,
  readOptions,
  RESPONDS_RULES,
  type RespondsOptions,
} from './options.js';
import type { ReplyOf, RequestMessage } from './request-message.js';
import { ensureSymbol } from './symbols.js';

// Without it tsc passes no metadata. It is here because bundlers drop an import for effect alone.
ensureSymbol('metadata');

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
export function handles<T extends MessageTypes, N extends MessageOf<T>>(
  types: T,
  options: HandlesOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): HandlerDecorator<N>;
export function handles<T extends MessageTypes>(
  types: T,
  options?: HandlesOptions<MessageOf<T>>,
): HandlerDecorator<MessageOf<T>>;
export function handles(options?: HandlesOptions<never>): HandlerDecorator<never>;
export function handles(...args: unknown[]): HandlerDecorator<never> {
  // A decorator's second argument is a key or a context, and only a context has `access`.
  if (typeof args[1] === 'string' || (args[1] as { access?: unknown })?.access) {
    fail('BAD_DECORATOR', '@handles needs parentheses: write @handles(SomeMessage).');
  }
  // Arguments are counted, so that an undefined class from an import cycle is not `@handles()`.
  const inferred = !args.length || (args.length < 2 && show(args[0]) === show({}));
  const kinds = inferred ? undefined : kindsOf(args.shift());
  return decorator(readOptions('@handles', HANDLES_RULES, args[0] as HandlesOptions), kinds);
}

/** Makes a method or arrow field answer requests of this class, once its object is given to `listen`. */
export function responds<M extends RequestMessage<unknown>>(
  type: MessageClass<M>,
  options?: RespondsOptions<M>,
): HandlerDecorator<M, ReplyOf<M>> {
  const kind = kindOfClass(type);
  requestsFor(kind);
  const checked = readOptions('@responds', RESPONDS_RULES, options as HandlesOptions);
  return decorator({ ...checked, responds: true }, kind.alone);
}

let positions = 0;

function decorator(
  options: Partial<Member>,
  kinds: readonly Kind[] | undefined,
): (target: unknown, place: unknown, descriptor?: PropertyDescriptor) => void {
  const position = positions++;
  return (target, place, descriptor) => {
    // A legacy decorator gets a prototype and a key, from which this makes a standard context.
    const context = (
      isObject(place)
        ? place
        : { name: place, metadata: target, static: typeof target !== 'object' }
    ) as ClassFieldDecoratorContext;
    const { name, metadata } = context;
    if (context.static || !metadata || descriptor?.get || /ter|class/.test(context['kind'])) {
      fail(
        'BAD_DECORATOR',
        `Cannot decorate ${show(name)}: use an instance method or field, and TypeScript 5.2 or later.`,
      );
    }
    const members = decorated.get(metadata) ?? [];
    const member: Member = {
      ...options,
      key: context.private ? privateKey(members, name) : name,
      kinds: kinds ?? parameterKind(metadata, name).alone,
      read: context.private ? context.access.get : undefined,
      position,
    };
    decorated.set(metadata, [...members, member]);
  };
}

/** One symbol for each `#private` member of a class, since a subclass may reuse the name. */
function privateKey(members: readonly Member[], name: Key): Key {
  const stacked = members.find(({ key }) => (key as symbol).description === name);
  return stacked?.key ?? Symbol(name as string);
}

function parameterKind(prototype: object, key: Key): Kind {
  const reflect = Reflect as { getMetadata?(name: string, on: object, key: Key): unknown[] };
  const types = reflect.getMetadata?.('design:paramtypes', prototype, key);
  const why = types
    ? `its parameter's type compiled to ${show(types[0])}, as a union, an interface, import type or an import cycle does`
    : 'that needs experimentalDecorators, emitDecoratorMetadata (esbuild has none) and an import of reflect-metadata';
  return (
    findKind(types?.[0]) ??
    fail(
      'BAD_DECORATOR',
      `@handles() found no class for ${show(key)}: ${why}. Write @handles(SomeMessage).`,
    )
  );
}
