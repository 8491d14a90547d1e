// An alarm for growth in the smallest useful import. If clear code passes it, raise it.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const ALARM = 20_000;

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
console.log(`Message, Messenger and handles: ${bytes} of ${ALARM} bytes, minified and gzipped`);
if (bytes > ALARM) process.exitCode = 1;
