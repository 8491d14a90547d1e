import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from './processes.js';
import { copyAndInstall } from './templates.js';

const source = join(root, 'tests/end-to-end/frameworks');
const lockHash = createHash('sha256')
  .update(readFileSync(join(source, 'package-lock.json')))
  .digest('hex');

/** Outside the checkout, so that nothing resolves to it. The install is kept for the next run. */
export const projects = join(tmpdir(), `boo-frameworks-${lockHash.slice(0, 12)}`);
export const installed = (path) => join(projects, 'node_modules', path);
export const loadInstalled = createRequire(`${projects}/`);

/** Fresh copies of the projects, with their frameworks and the packed package. */
export const setUpProjects = () => copyAndInstall(source, projects);
