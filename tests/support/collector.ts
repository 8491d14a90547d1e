import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

function realCollector() {
  if (globalThis.Bun) return () => globalThis.Bun.gc(true);
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
}

/** Collects at once. Finalizers run in a later turn. */
export const gc = realCollector();

/** Collects garbage over several turns, so that weak references clear and finalizers run. */
export async function collect(turns = 4) {
  for (let turn = 0; turn < turns; turn++) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    gc();
  }
  await new Promise((resolve) => setTimeout(resolve, 1));
}

/** Whether what `make` returns is gone once only the library could still refer to it. */
export async function isReleased(make) {
  const ref = new WeakRef(make());
  await collect();
  return ref.deref() === undefined;
}

/** Returns in the turn that collects it, before its finalizers. Bun's stack may keep it for a turn or two. */
export async function untilCollected(ref) {
  for (let turn = 0; turn < 50; turn++) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    gc();
    if (ref.deref() === undefined) return;
  }
  throw new Error('It was never collected.');
}
