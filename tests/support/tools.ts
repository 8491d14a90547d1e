import { mkdtempSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run } from './processes.js';

export const tools = join(root, 'tests/end-to-end/tools/node_modules');
export const loadTool = createRequire(`${tools}/`);

/** A user's empty project, outside the checkout, with these packages installed. */
export function projectWith(packages) {
  const folder = mkdtempSync(join(tmpdir(), 'boo-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run('npm', ['install', '--prefer-offline', '--no-audit', ...packages(folder)], { cwd: folder });
  return folder;
}

/** Packs what is built already: building again would empty dist/ under other tests. */
export function tarball(folder) {
  const output = run('npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  return join(folder, output.trim().split('\n').at(-1));
}

/** The version that the project itself is tested with. */
export const pinned = (name) =>
  `${name}@${loadTool(join(root, 'package-lock.json')).packages[`node_modules/${name}`].version}`;
