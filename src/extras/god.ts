import { describeValue, isFunction, wrongValue } from '../core/checks.js';
import { MessengerError } from '../core/errors.js';
import { hermes } from '../core/hermes.js';
import type { Messenger } from '../core/messenger.js';

/** @internal A class maps to undefined while its constructor runs. */
export const singletons = new Map<unknown, object | undefined>();

/** BooMessenger's home for the shared messenger and for other singletons. */
export class God {
  /** The only instance. */
  static readonly inst: God = new God();

  /** The shared messenger: the same object as `hermes`. */
  readonly hermes: Messenger = hermes;

  private constructor() {}

  /** The one instance of a class, made on first use. */
  get<T extends object>(type: new () => T): T {
    if (!isFunction(type as unknown)) throw wrongValue('BAD_ARGUMENT', 'a class', type);
    if (!singletons.has(type)) {
      singletons.set(type, undefined);
      try {
        singletons.set(type, new type());
      } catch (error) {
        singletons.delete(type);
        throw error;
      }
    }
    const instance = singletons.get(type);
    if (instance) return instance as T;
    throw new MessengerError(
      'BAD_ARGUMENT',
      `${describeValue(type)} is needed while it is being made. Call God.inst.get later, in a method.`,
    );
  }
}
