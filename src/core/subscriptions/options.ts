import type { MessageBase } from '../classes/message-types.js';
import { FLAG, type Rule, type Rules, SIGNAL } from '../errors/options.js';
import { isObject } from '../errors/values.js';
import {
  HANDLES_RULES,
  type HandlesOptions,
  RESPONDS_RULES,
  type RespondsOptions,
  SELECTION_RULES,
  TIMING_RULES,
} from '../listeners/options.js';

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
