// Installs and builds whatever is missing or stale, so that each npm script works in a fresh clone.
// Arguments name further folders that have a lockfile of their own.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

for (const folder of ['.', ...process.argv.slice(2)]) {
  const installed = changed(join(folder, 'node_modules/.package-lock.json'));
  if (installed < changed(join(folder, 'package-lock.json'))) run('npm ci --include=dev', folder);
}

const built = changed('dist/esm/package.json');
const sources = ['', ...readdirSync('src', { recursive: true })];
if (sources.some((file) => changed(join('src', file)) > built)) run('npm run build', '.');
