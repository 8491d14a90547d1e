// Projects that are laid out as a framework's template is, and run the code in docs/frameworks.md.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { startServer } from './browser.js';
import { root, run } from './processes.js';
import { tarball } from './tools.js';

const templates = join(root, 'tests/end-to-end/templates');

// Jest sets NODE_ENV to "test", which no user's build has.
const ENV = { NODE_ENV: undefined, NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' };

/** A block whose first line is a comment with a file's name. */
const FILE_BLOCK = /^```\w+\n((?:\/\/|<!--) (\S+\.\w+)(?: -->)?\n.*?)^```$/gms;

/** The files that the page shows under this heading, as far as the next heading of any level. */
export function filesInDocs(heading) {
  const page = readFileSync(join(root, 'docs/frameworks.md'), 'utf8');
  const section = page.split(/^#+ /m).find((each) => each.startsWith(`${heading}\n`)) ?? '';
  const files = [...section.matchAll(FILE_BLOCK)].map(([, code, name]) => [name, code]);
  if (files.length === 0) throw new Error(`The docs show no file under "${heading}".`);
  return Object.fromEntries(files);
}

/**
 * Outside the checkout, so that nothing resolves to it. The install is kept for the next run.
 * `base` names a folder of files that several templates share. A template's own take their place.
 */
export function projectFrom(template, headings, base = undefined) {
  const source = join(templates, template);
  const hash = createHash('sha256').update(readFileSync(join(source, 'package-lock.json')));
  const folder = join(tmpdir(), `boo-${template}-${hash.digest('hex').slice(0, 12)}`);
  const path = (file) => join(folder, file);
  const env = { ...process.env, ...ENV };
  const servers = [];

  const project = {
    folder,
    read: (file) => readFileSync(path(file), 'utf8'),
    write(files) {
      for (const [file, text] of Object.entries(files)) {
        mkdirSync(dirname(path(file)), { recursive: true });
        writeFileSync(path(file), text);
      }
    },
    edit(file, before, after) {
      const text = project.read(file);
      if (!text.includes(before)) throw new Error(`${file} does not have "${before}".`);
      project.write({ [file]: text.replace(before, after) });
    },
    /** Runs a script of its package.json to the end. */
    run: (script, ...args) => run('npm', ['run', script, '--', ...args], { cwd: folder, env }),
    /** Runs a Node program to the end, and gives what it printed and what it warned of. */
    node: (...args) => promisify(execFile)(process.execPath, args, { cwd: folder, env }),
    /** Starts a Node program, which `stop` ends. */
    async serve(args, variables = {}) {
      servers.push(await startServer(args, folder, { ...ENV, ...variables }));
      return servers.at(-1);
    },
    stop: () => Promise.all(servers.splice(0).map((server) => server.stop())),
  };

  copyAndInstall(source, folder, env);
  if (base) cpSync(join(templates, base), folder, { recursive: true, force: false });
  for (const heading of headings) project.write(filesInDocs(heading));
  return project;
}

/** Declares a class in the docs' file of messages, and adds it to that file's list. */
export function addMessage(project, file, name, parent) {
  const list = 'export const messages = defineMessages({';
  project.edit(file, list, `export class ${name} extends ${parent} {}\n${list} ${name},`);
}

/** Packing takes seconds, so a test file does it once. */
let packed;

/** Leaves fresh copies of the files, their dependencies, and the packed package. */
export function copyAndInstall(source, folder, env = process.env) {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) {
    if (name !== 'node_modules') rmSync(join(folder, name), { recursive: true });
  }
  cpSync(source, folder, { recursive: true });
  const installed = (name) => join(folder, 'node_modules', name);
  if (!existsSync(installed('.package-lock.json')))
    run('npm', ['ci', '--prefer-offline'], { cwd: folder, env });
  // The others are caches, which would remember an earlier build of the package.
  for (const name of ['boo-messenger', '.vite', '.tmp', '.cache'])
    rmSync(installed(name), { recursive: true, force: true });
  mkdirSync(installed('boo-messenger'));
  const target = ['-C', installed('boo-messenger'), '--strip-components', '1'];
  packed ??= readFileSync(tarball(folder));
  run('tar', ['-xzf', '-', ...target], { input: packed });
}
