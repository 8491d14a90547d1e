// What orders the changes of retained state: a logical clock, and then the number of their maker.
import { isObject } from '../../core/checks.js';
import { malformed } from '../link/envelope.js';

export interface Stamp {
  /** Below zero for what was retained before it was shared, which so gives way to any real change. */
  readonly clock: number;
  readonly by: number;
  /** Set if it is a server's word, which is never sent back to one. */
  readonly served?: true;
}

/** Leaves a clock room to go on. */
const HIGHEST_CLOCK = 2 ** 52;

export function isNewer(stamp: Stamp, other: Stamp): boolean {
  return stamp.clock === other.clock ? stamp.by > other.by : stamp.clock > other.clock;
}

function readClock(clock: unknown): number {
  if (Number.isInteger(clock) && Math.abs(clock as number) <= HIGHEST_CLOCK) return clock as number;
  throw malformed('with a damaged "clock"');
}

export function readStamp(given: unknown): Stamp {
  const { clock, by, served } = (isObject(given) ? given : {}) as Record<string, unknown>;
  if (!Number.isSafeInteger(by)) throw malformed('with a damaged "stamp"');
  return { clock: readClock(clock), by: by as number, ...(served === true && { served }) };
}
