import { cpus } from 'node:os';

export const range = (length) => Array.from({ length }, (_, i) => i);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en');

export const hardware = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`;

export function printTable(head, rows) {
  if (rows.length === 0) return;
  const lines = [head, head.map(() => '---'), ...rows];
  console.log(`\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

/** Heap and buffers in bytes, after a collection. It needs --expose-gc. */
export async function memory() {
  // Twice, because buffers are freed some time after a collection.
  globalThis.gc();
  await new Promise((resolve) => setTimeout(resolve, 50));
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
