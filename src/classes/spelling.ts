import type { ClassInfo } from '../seam.js';

/** The class that a name was most likely meant for, if any is close enough to be a slip. */
export function meantFor(name: string, classes: Iterable<ClassInfo>): ClassInfo | undefined {
  let best: ClassInfo | undefined;
  let least = Math.min(3, Math.ceil(name.length / 4)) + 1;
  for (const info of classes) {
    if (!info.name) continue;
    // People also write the whole class name, or the one that `messageName` replaced.
    for (const spelling of [info.name, String(info.type.name), `${info.name}Message`]) {
      const slips = distance(name.toLowerCase(), spelling.toLowerCase());
      if (slips < least) [best, least] = [info, slips];
    }
  }
  return best;
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], rows[i - 1]!];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        changed,
        swapped ? rows[i - 2]![j - 2]! + 1 : Infinity,
      );
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
