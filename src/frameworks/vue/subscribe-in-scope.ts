import { getCurrentScope, watch } from 'vue';
import type { Stop } from '../../core/extension.js';
import type { Messenger } from '../../core/index.js';
import { isSameList } from '../same-list.js';
import { isOnServer, outsideSetup } from './context.js';
import { untracked } from './untracked.js';

type Inputs = readonly [classesOrListener: unknown, messenger: Messenger, options?: object];

/** Starts again whenever `read` gives something else. */
export function subscribeInScope<T extends Inputs>(
  call: string,
  read: () => T,
  start: (inputs: T) => Stop,
): void {
  if (getCurrentScope() === undefined) throw outsideSetup(call);
  // A server never unmounts, so nothing would end the subscription.
  if (isOnServer()) return;
  let current: T | undefined;
  // Starting again with equal inputs would repeat a `replay`, and renew a `once`.
  const readChanged = (): T => {
    const next = read();
    if (current === undefined || !isSameList(partsOf(current), partsOf(next))) current = next;
    return current;
  };
  watch(readChanged, (inputs, _, onCleanup) => onCleanup(untracked(() => start(inputs))), {
    immediate: true,
    flush: 'sync',
  });
}

function partsOf([classesOrListener, messenger, options = {}]: Inputs): unknown[] {
  return [classesOrListener, messenger, ...Object.entries(options)].flat();
}
