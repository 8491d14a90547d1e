// Every test that runs src/ itself, as one file: loading each apart would take most of the time.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const within = (folder) =>
  readdirSync(join(__dirname, '..', folder)).map((name) => `${folder}/${name}`);
const files = [
  ...within('behaviour'),
  ...within('legacy'),
  'devtools.test.ts',
  'jit.test.ts',
  'second-copy.test.ts',
  'trace.test.ts',
];
const isSlow = (file) => /memory|loops|trace|changing/.test(file);

for (const file of files.sort((a, b) => isSlow(a) - isSlow(b))) {
  describe(file, () => void jest.requireActual(`../${file}`));
}
