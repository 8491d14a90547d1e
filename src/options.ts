import { fail, isFunction, isObject, refuse } from './errors.js';
import type { Message } from './message.js';

/** Runs a task later: `queueMicrotask`, `requestAnimationFrame`, a queue's `schedule`. */
export type Scheduler = (task: () => void) => void;

/** The options of `@responds`, which every other way of subscribing has too. */
export interface RespondsOptions<M = Message> {
  /** Higher runs first, across the whole hierarchy. Default 0. */
  priority?: number | undefined;
  /** The handler runs only for messages where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Ends just before the handler first runs. */
  once?: boolean | undefined;
  /** Leaves out subclasses. */
  exact?: boolean | undefined;
}

/** The options of `@handles`. */
export interface HandlesOptions<M = Message> extends RespondsOptions<M> {
  /** Runs the handler later, unless the subscription has ended or is paused by then. */
  scheduler?: Scheduler | undefined;
  /** Delivers the retained messages that match, oldest first, at once. */
  replay?: boolean | undefined;
}

/** The options of `respond`. */
export interface RespondOptions<M = Message> extends RespondsOptions<M> {
  /** Aborting it ends the subscription. */
  signal?: AbortSignal | undefined;
  /** `stopListening(owner)` ends the subscription. */
  owner?: object | undefined;
  /** The subscription lives only as long as its listener or `owner`. */
  weak?: boolean | undefined;
}

/** The options of `on`. */
export interface OnOptions<M = Message> extends HandlesOptions<M>, RespondOptions<M> {}

/** The options of `listen`. */
export type ListenOptions<M = Message> = Omit<OnOptions<M>, 'once' | 'owner'>;

/** A `filter` that is a type guard, and so narrows the messages from `M` to `N`. */
export interface Narrowing<M, N extends M> {
  filter: (message: M) => message is N;
}

/** What an option must be, in words and as a test. */
export type Rule = readonly [what: string, test: (value: unknown) => unknown];
export type Rules = Readonly<Record<string, Rule>>;

export const FLAG: Rule = ['true or false', (value) => value === !!value];
export const FUNCTION: Rule = ['a function', isFunction];
export const COUNT: Rule = [
  'a whole number above 0',
  (value) => Number.isInteger(value) && (value as number) > 0,
];
export const LIMIT: Rule = [
  'a whole number above 0, or Infinity',
  (value) => value === Infinity || COUNT[1](value),
];
// By shape, because jsdom and frames have an AbortSignal class of their own.
export const SIGNAL: Rule = ['an AbortSignal', (value) => isObject(value) && 'aborted' in value];

const selection: Rules = {
  priority: ['a number', (value) => typeof value === 'number' && !isNaN(value)],
  filter: FUNCTION,
  exact: FLAG,
};
const timing: Rules = { scheduler: FUNCTION, replay: FLAG };

export const OWNER: Rule = ['an object', isObject];
export const LIFETIME_RULES: Rules = { signal: SIGNAL, weak: FLAG };
export const RESPONDS_RULES: Rules = { ...selection, once: FLAG };
export const HANDLES_RULES: Rules = { ...RESPONDS_RULES, ...timing };
export const ON_RULES: Rules = { ...HANDLES_RULES, ...LIFETIME_RULES, owner: OWNER };
export const LISTEN_RULES: Rules = { ...selection, ...timing, ...LIFETIME_RULES };

/** Checks options and copies them, so that changing the user's object later has no effect. */
export function readOptions<T extends object>(call: string, rules: Rules, given = {} as T): T {
  if (typeof given !== 'object' || !given)
    refuse('BAD_OPTION', `an object as the options of ${call}`, given);
  const options = {} as T;
  for (const key in given) {
    if (!Object.hasOwn(rules, key)) {
      fail(
        'BAD_OPTION',
        `${call} has no option "${key}". Its options are ${Object.keys(rules).join(', ')}.`,
      );
    }
    const [what, test] = rules[key]!;
    const value = (options[key] = given[key]);
    if (value !== undefined && !test(value))
      refuse('BAD_OPTION', `${what} as "${key}" of ${call}`, value);
  }
  return options;
}
