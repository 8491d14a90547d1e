import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run } from './processes.js';
import { tarball } from './tools.js';

const source = join(root, 'tests/end-to-end/frameworks');
const lockHash = createHash('sha256')
  .update(readFileSync(join(source, 'package-lock.json')))
  .digest('hex');

/** Outside the checkout, so that nothing resolves to it. The install is kept for the next run. */
export const projects = join(tmpdir(), `boo-frameworks-${lockHash.slice(0, 12)}`);
export const installed = (path) => join(projects, 'node_modules', path);
export const loadInstalled = createRequire(`${projects}/`);

/** Fresh copies of the projects, with their frameworks and the packed package. */
export function setUpProjects() {
  mkdirSync(projects, { recursive: true });
  for (const name of readdirSync(projects)) {
    if (name !== 'node_modules') rmSync(join(projects, name), { recursive: true });
  }
  cpSync(source, projects, { recursive: true });
  if (!existsSync(installed('.package-lock.json')))
    run('npm', ['ci', '--prefer-offline'], { cwd: projects });
  for (const name of ['boo-messenger', '.vite'])
    rmSync(installed(name), { recursive: true, force: true });
  mkdirSync(installed('boo-messenger'));
  run('tar', [
    '-xzf',
    tarball(projects),
    '-C',
    installed('boo-messenger'),
    '--strip-components',
    '1',
  ]);
}
