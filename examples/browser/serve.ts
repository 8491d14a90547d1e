// Builds the page for production and serves it on this machine only. Usage: npm run demo [port]
import type { AddressInfo } from 'node:net';
import { pageServer } from '../page-server.js';

// Names are kept only for the trace and the tree to show. Routing goes by defineMessages.
const server = pageServer(__dirname, { keepNames: true });
// Port 0, the default, is any free one.
server.listen(Number(process.argv[2] ?? 0), '127.0.0.1', () => {
  console.log(`The match is on at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
