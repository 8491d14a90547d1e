import fc from 'fast-check';

/** Where to cut, how many bytes, and what to put there. */
const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(fc.nat(255), { maxLength: 2 }));
export const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

export function edited(data, changes) {
  const bytes = [...data];
  for (const [at, removed, added] of changes)
    bytes.splice(at % (bytes.length || 1), removed, ...added);
  return Uint8Array.from(bytes);
}
