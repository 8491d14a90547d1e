// Usage: npm run bench:bridge [-- part ...]
// The first three parts need nats-server, which each starts on 127.0.0.1 and stops again.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PARTS = ['one-way', 'round-trips', 'durable', 'websocket', 'clients', 'transfer'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
for (const part of chosen) {
  if (!PARTS.includes(part)) throw new Error(`No part ${part}. Choose from ${PARTS.join(', ')}.`);
  const file = fileURLToPath(new URL(`${part}.mjs`, import.meta.url));
  execFileSync(process.execPath, ['--expose-gc', file], { stdio: 'inherit' });
}
