// Every test that runs src/ in this process. The slow ones come last, since one failure ends a run.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');

const coreFolders = require('../support/core-folders.js');
const { withEach } = require('./setup.js');

withEach(describe);

const testsIn = (folder) =>
  readdirSync(join(__dirname, '..', folder)).map((name) => `${folder}/${name}`);

const files = [
  ...[...coreFolders, 'devtools', 'jit'].flatMap(testsIn),
  'package/second-copy.test.ts',
];
const isSlow = (file) => /memory|loops|trace|changing/.test(file);

for (const file of files.sort((a, b) => isSlow(a) - isSlow(b))) {
  describe(file, () => void require(`../${file}`));
}
