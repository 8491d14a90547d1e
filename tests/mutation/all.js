// Every test that runs src/ in this process. The slow ones come last, since one failure ends a run.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');

const { withEach } = require('./setup.js');

withEach(describe);

const files = [
  ...readdirSync(join(__dirname, '../behaviour')).map((name) => `behaviour/${name}`),
  'legacy/parameter-types.test.ts',
  ...['devtools', 'jit', 'second-copy', 'trace'].map((name) => `${name}.test.ts`),
];
const isSlow = (file) => /memory|loops|trace|changing/.test(file);

for (const file of files.sort((a, b) => isSlow(a) - isSlow(b))) {
  describe(file, () => void require(`../${file}`));
}
