// Fails if the smallest useful import grows past its budget.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const BUDGET = 7 * 1024;

const { outputFiles } = buildSync({
  stdin: {
    contents: "export { Message, Messenger, handles } from 'boo-messenger';",
    resolveDir: process.cwd(),
  },
  bundle: true,
  minify: true,
  format: 'esm',
  write: false,
});
const bytes = gzipSync(outputFiles[0].contents, { level: 9 }).length;
console.log(`Message, Messenger and handles: ${bytes} of ${BUDGET} bytes, minified and gzipped`);
if (bytes > BUDGET) process.exitCode = 1;
