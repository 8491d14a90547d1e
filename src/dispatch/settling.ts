// How a send that went through the pipeline ends, and how it goes on after an await.
import { throwAll } from '../errors/several.js';
import { reportRunaway } from './reporting.js';
import type { SendContext } from './send-context.js';

/** Returns the result, or throws what is left for the caller: errors, and a runaway that ends here. */
export function settle(send: SendContext, thrown: readonly unknown[], result: unknown): unknown {
  const { dispatcher, level, trace } = send;
  const runaway = level.ownRunaway;
  const owed = level.settle();
  if (runaway === undefined && thrown.length === 0) return result;

  const errors = send.withoutEchoes(thrown);
  if (owed !== undefined && (send.isRequest || level.isFromOnError)) errors.push(owed.error);
  else if (owed !== undefined) reportRunaway(dispatcher, owed, send, errors);
  for (const error of errors) trace?.noteError(error);
  throwAll(errors);
  if (send.isRequest) throw runaway === undefined ? thrown[0] : runaway.echo;
  return result;
}

/** Runs more of a send, which may have left the stack or even settled since it began. */
export function resume<T>(send: SendContext, work: () => T): T {
  const { level } = send;
  if (level.isOnStack) return work();
  if (!level.isSettled) return level.resume(work);
  // The caller has gone, so a runaway that starts here surfaces here.
  let result: T;
  try {
    result = level.resume(work);
  } catch (error) {
    return settle(send, [error], undefined) as T;
  }
  return settle(send, [], result) as T;
}
