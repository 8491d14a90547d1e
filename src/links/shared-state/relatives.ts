// `Dark` and `Light` are retained apart, but a handler of `Theme` must end on the same one everywhere.
import type { Message } from '../../core/index.js';
import {
  type ClassInfo,
  deliverNow,
  type Dispatcher,
  runNow,
  SendContext,
  type Step,
} from '../../core/seam.js';
import { attemptAll } from '../../core/several-errors.js';
import { isOfApplication } from '../link/handlers.js';

interface Kept {
  readonly info: ClassInfo;
  readonly message: Message | undefined;
}

/** Whether they have an ancestor in common, other than `Message`. */
export function areRelated(a: ClassInfo, b: ClassInfo): boolean {
  return a.ancestry[a.ancestry.length - 2] === b.ancestry[b.ancestry.length - 2];
}

/** Those who have heard an older message after a newer relative get the newest of theirs again. */
export function replayOver(
  dispatcher: Dispatcher,
  older: readonly Kept[],
  newer: readonly Kept[],
): void {
  if (newer.length === 0 || dispatcher.isDisposed) return;
  const stepsFor = ({ info }: Kept): Step[] =>
    dispatcher.routeOfClass(info).steps.filter((step) => isOfApplication(step, info));
  const misled = new Set(older.flatMap(stepsFor).map((step) => step.subscription));
  attemptAll([...newer].reverse(), (kept) => {
    const fixedSteps = stepsFor(kept).filter((step) => misled.has(step.subscription));
    if (fixedSteps.length === 0) return;
    for (const step of fixedSteps) misled.delete(step.subscription);
    const route = { info: kept.info, fixedSteps, mayRepeat: true };
    runNow(new SendContext(dispatcher, route, kept.message!, 'replay', deliverNow), deliverNow);
  });
}
