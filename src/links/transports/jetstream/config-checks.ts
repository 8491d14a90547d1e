// Compares the configuration of an existing stream or consumer with what a link needs.
import { MessengerError, withCause } from '../../../core/errors.js';
import { isTransient } from './server.js';

/** For each setting, whether a condition holds, and a text about it. */
type Checks<C> = { [K in keyof C]?: readonly [holds: boolean, text: string] };

export type Warn = (warning: MessengerError) => void;

/** Each check says whether what the server has will do, and otherwise what is needed. */
export function checkConfig<C>(what: string, config: C, needs: Checks<C>): void {
  const differences = describeWhere(false, config, needs, 'but must be');
  if (differences.length === 0) return;
  throw new MessengerError(
    'STREAM_MISMATCH',
    `${what} exists, and ${differences.join('; ')}. It was left as it is: change it on the server, or choose another name.`,
  );
}

/** Each check says whether a setting weakens a guarantee, and how. */
export function warnOfRisks<C>(what: string, config: C, risks: Checks<C>, warn: Warn): void {
  const found = describeWhere(true, config, risks, 'so');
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

function describeWhere<C>(holds: boolean, config: C, checks: Checks<C>, joint: string): string[] {
  const keys = Object.keys(checks) as (keyof C & string)[];
  const valueOf = (key: keyof C): string => JSON.stringify(config[key]) ?? 'not set';
  return keys
    .filter((key) => Boolean(checks[key]![0]) === holds)
    .map((key) => `its ${key} is ${valueOf(key)}, ${joint} ${checks[key]![1]}`);
}
