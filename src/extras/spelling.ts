// Which class a misspelt `onMsg` method was meant for.

/** The class that a name was most likely meant for, if any is close enough to be a slip. */
export function meantFor<C extends { readonly name: string | undefined }>(
  name: string,
  classes: readonly C[],
  classNameOf: (candidate: C) => string,
): C | undefined {
  let best: C | undefined;
  let least = Math.min(3, Math.ceil(name.length / 4)) + 1;
  for (const candidate of classes) {
    if (!candidate.name) continue;
    // People also write the whole class name, or the one that `messageName` replaced.
    for (const spelling of [candidate.name, classNameOf(candidate), `${candidate.name}Message`]) {
      const slips = distance(name.toLowerCase(), spelling.toLowerCase());
      if (slips >= least) continue;
      best = candidate;
      least = slips;
    }
  }
  return best;
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!;
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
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
