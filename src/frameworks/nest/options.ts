import type { FactoryProvider, InjectionToken, ModuleMetadata } from '@nestjs/common';
import {
  FUNCTION,
  isFunction,
  readOptions,
  type Rule,
  type Rules,
  TIMEOUT,
  wrongValue,
} from '../../core/checks.js';
import { MESSENGER_RULES } from '../../core/extension.js';
import { Messenger, type MessengerOptions } from '../../core/index.js';

/** The options of `forRoot`. */
export interface MessengerModuleOptions extends MessengerOptions {
  /** The one to provide. With `hermes`, `X.send()` reaches the application. Default: a new one. */
  messenger?: Messenger | undefined;
  /** The classes or tokens of providers and controllers that should not listen. */
  exclude?: readonly InjectionToken[] | undefined;
  /** The milliseconds that `app.close()` waits in all for async handlers. Default 5,000. */
  shutdownTimeout?: number | undefined;
}

/** The options of `forRootAsync`. */
export interface MessengerModuleAsyncOptions {
  imports?: ModuleMetadata['imports'];
  /** What `useFactory` is called with. */
  inject?: FactoryProvider['inject'];
  useFactory(...injected: never[]): MessengerModuleOptions | Promise<MessengerModuleOptions>;
}

const LIST: Rule = { expected: 'an array', accepts: Array.isArray };

const isToken = (value: unknown): boolean =>
  isFunction(value) || typeof value === 'string' || typeof value === 'symbol';

const RULES: Rules = {
  ...MESSENGER_RULES,
  messenger: { expected: 'a Messenger', accepts: (value) => value instanceof Messenger },
  exclude: {
    expected: 'an array of classes or tokens',
    accepts: (value) => Array.isArray(value) && value.every(isToken),
  },
  shutdownTimeout: TIMEOUT,
};

/** @internal */
export function readModuleOptions(
  call: string,
  given: MessengerModuleOptions | undefined,
): MessengerModuleOptions {
  if (given instanceof Messenger)
    throw wrongValue('BAD_OPTION', `the options of ${call}`, given, 'Write { messenger }.');
  return readOptions(call, RULES, given);
}

/** @internal */
export function readAsyncOptions(given: MessengerModuleAsyncOptions): MessengerModuleAsyncOptions {
  const rules = { imports: LIST, inject: LIST, useFactory: FUNCTION };
  const options = readOptions('forRootAsync', rules, given);
  if (options.useFactory !== undefined) return options;
  const fix = 'It returns what forRoot takes.';
  throw wrongValue('BAD_OPTION', 'a function as "useFactory" of forRootAsync', undefined, fix);
}
