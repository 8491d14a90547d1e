// Compares the configuration of an existing stream or consumer with what a link needs.
import { withCause } from '../../../core/errors.js';
import { MessengerError } from '../../../core/index.js';
import { isTransient } from './server.js';

/** For each setting, whether what the server has will do, and otherwise what is needed. */
type Needs<C> = { [K in keyof C]?: readonly [fits: boolean, needed: string] };

/** For each setting, whether it weakens a guarantee, and how. */
type Risks<C> = { [K in keyof C]?: readonly [applies: boolean, consequence: string] };

export type Warn = (warning: MessengerError) => void;

export function checkConfig<C>(what: string, config: C, needs: Needs<C>): void {
  const differences = keysOf(needs)
    .filter((key) => !needs[key]![0])
    .map((key) => `${describe(config, key)}, but must be ${needs[key]![1]}`);
  if (differences.length === 0) return;
  throw new MessengerError(
    'STREAM_MISMATCH',
    `${what} exists, and ${differences.join('; ')}. It was left as it is: change it on the server, or choose another name.`,
  );
}

export function warnOfRisks<C>(what: string, config: C, risks: Risks<C>, warn: Warn): void {
  const found = keysOf(risks)
    .filter((key) => risks[key]![0])
    .map((key) => `${describe(config, key)}, so ${risks[key]![1]}`);
  if (found.length === 0) return;
  const text = `${what} is used as it is, but ${found.join('; ')}. Change that on the server, unless it is meant.`;
  warn(new MessengerError('WEAK_SETTING', text));
}

/** `what` is such as "The stream boo could not be made". A transient error is returned unchanged. */
export function refusal(what: string, error: unknown): unknown {
  if (isTransient(error)) return error;
  const text = `${what}: ${(error as Error).message}. Check the server and its permissions, or choose another name and prefix.`;
  return withCause(new MessengerError('STREAM_MISMATCH', text), error);
}

function keysOf<C>(table: Needs<C>): (keyof C & string)[] {
  return Object.keys(table) as (keyof C & string)[];
}

function describe<C>(config: C, key: keyof C & string): string {
  return `its ${key} is ${JSON.stringify(config[key]) ?? 'not set'}`;
}
