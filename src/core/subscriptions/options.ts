// The options of every way of subscribing.
import { FILTER, FLAG, FUNCTION, isObject, type Rule, type Rules, SIGNAL } from '../checks.js';
import type { MessageBase } from '../classes/message-types.js';

/** Runs a task later: `queueMicrotask`, `requestAnimationFrame`, a queue's `schedule`. */
export type Scheduler = (task: () => void) => void;

/** The options of `@responds`, which every other way of subscribing has too. */
export interface RespondsOptions<M = MessageBase> {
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
export interface HandlesOptions<M = MessageBase> extends RespondsOptions<M> {
  /** Runs the handler later, unless the subscription has ended or is paused by then. */
  scheduler?: Scheduler | undefined;
  /** Delivers the retained messages that match, oldest first, at once. */
  replay?: boolean | undefined;
}

/** A `filter` that is a type guard, and so narrows the messages from `M` to `N`. */
export interface Narrowing<M, N extends M> {
  filter: (message: M) => message is N;
}

const SELECTION_RULES: Rules = {
  priority: {
    expected: 'a number',
    accepts: (value) => typeof value === 'number' && !Number.isNaN(value),
  },
  filter: FILTER,
  exact: FLAG,
};

const TIMING_RULES: Rules = { scheduler: FUNCTION, replay: FLAG };

/** @internal */
export const RESPONDS_RULES: Rules = { ...SELECTION_RULES, once: FLAG };

/** @internal */
export const HANDLES_RULES: Rules = { ...RESPONDS_RULES, ...TIMING_RULES };

/** The options of `respond`. */
export interface RespondOptions<M = MessageBase> extends RespondsOptions<M> {
  /** Aborting it ends the subscription. */
  signal?: AbortSignal | undefined;
  /** `stopListening(owner)` ends the subscription. */
  owner?: object | undefined;
  /** The subscription lives only as long as its listener or `owner`. */
  weak?: boolean | undefined;
}

/** The options of `on`. */
export interface OnOptions<M = MessageBase> extends HandlesOptions<M>, RespondOptions<M> {}

/** The options of `listen`. */
export type ListenOptions<M = MessageBase> = Omit<OnOptions<M>, 'once' | 'owner'>;

const OWNER: Rule = { expected: 'an object', accepts: isObject };
const LIFETIME_RULES: Rules = { signal: SIGNAL, weak: FLAG };

/** @internal */
export const ON_RULES: Rules = { ...HANDLES_RULES, ...LIFETIME_RULES, owner: OWNER };

/** @internal */
export const RESPOND_RULES: Rules = { ...RESPONDS_RULES, ...LIFETIME_RULES, owner: OWNER };

/** @internal */
export const LISTEN_RULES: Rules = { ...SELECTION_RULES, ...TIMING_RULES, ...LIFETIME_RULES };
