import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { join } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';

/** Builds a folder's page for production, and gives a server for it that is not listening yet. */
export function pageServer(folder: string, options?: BuildOptions): Server {
  const script = buildSync({
    entryPoints: [join(folder, 'main.ts')],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    ...options,
    write: false,
  }).outputFiles[0]!.text;

  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const files = new Map([
    ['/', ['text/html', read('index.html')]],
    ['/style.css', ['text/css', read('style.css')]],
    ['/main.js', ['text/javascript', script]],
    ['/favicon.ico', ['image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg"/>']],
  ]);

  return createServer((request, response) => {
    const [type, body] = files.get(request.url!.split('?')[0]!) ?? ['text/plain'];
    response.writeHead(body ? 200 : 404, {
      'content-type': `${type}; charset=utf-8`,
      'content-security-policy': "default-src 'self'",
    });
    response.end(body ?? 'Not found');
  });
}
