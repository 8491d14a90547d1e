// Ways to take a time or a size.
import { median, rounded } from '../figures.mjs';

export const times = (length, make) => Array.from({ length }, make);

export function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export function timed(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** How many times as long ten times the work takes. */
export function growth(work, size) {
  const pairs = times(9, () => [work(size * 10), work(size)]);
  const [large, small] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
  return `${rounded(large / small)} x`;
}

/** How many times as long one slice of work takes as another. They take turns for a second. */
export function timeAgainst(slice, baseSlice) {
  const [ratios, end] = [[], performance.now() + 1000];
  while (ratios.length < 6 || performance.now() < end) ratios.push(slice() / baseSlice());
  // The first half is the warm-up.
  return `${rounded(median(ratios.slice(ratios.length >> 1)))} x`;
}
