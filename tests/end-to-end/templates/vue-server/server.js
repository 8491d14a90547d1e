// Renders each request, from the build in production and through Vite otherwise.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';

const server = createServer();

async function sendPage(request, response, template, { render }) {
  const { head, html } = await render(request.url);
  response.setHeader('Content-Type', 'text/html');
  response.end(
    template.replace('<!--app-head-->', () => head).replace('<!--app-html-->', () => html),
  );
}

if (process.env.NODE_ENV === 'production') {
  const template = await readFile('dist/client/index.html', 'utf8');
  const entry = await import('./dist/server/entry-server.js');
  server.on('request', async (request, response) => {
    if (!/^\/assets\/[\w-]+\.js$/.test(request.url))
      return sendPage(request, response, template, entry);
    response.setHeader('Content-Type', 'text/javascript');
    response.end(await readFile(`dist/client${request.url}`));
  });
} else {
  const { createServer: createVite } = await import('vite');
  const vite = await createVite({
    appType: 'custom',
    server: { middlewareMode: true, hmr: { server } },
  });
  server.on('request', (request, response) =>
    vite.middlewares(request, response, async () => {
      const template = await vite.transformIndexHtml('/', await readFile('index.html', 'utf8'));
      await sendPage(request, response, template, await vite.ssrLoadModule('/src/entry-server.ts'));
    }),
  );
}

server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
