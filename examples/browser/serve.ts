// Builds the page for production and serves it on this machine only. Usage: npm run demo [port]
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const script = buildSync({
  entryPoints: [join(__dirname, 'main.ts')],
  bundle: true,
  minify: true,
  // Only so that the trace can name the listeners. The messages have a messageName.
  keepNames: true,
  format: 'esm',
  target: 'es2022',
  write: false,
}).outputFiles[0]!.text;

const read = (name: string): string => readFileSync(join(__dirname, name), 'utf8');
const files = new Map([
  ['/', ['text/html', read('index.html')]],
  ['/style.css', ['text/css', read('style.css')]],
  ['/main.js', ['text/javascript', script]],
  ['/favicon.ico', ['image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg"/>']],
]);

const server = createServer((request, response) => {
  const [type, body] = files.get(request.url!.split('?')[0]!) ?? ['text/plain'];
  response.writeHead(body ? 200 : 404, {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': "default-src 'self'",
  });
  response.end(body ?? 'Not found');
});
// Port 0, the default, is any free one.
server.listen(Number(process.argv[2] ?? 0), '127.0.0.1', () => {
  console.log(`The match is on at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
