// The package as `npm pack` makes it, unpacked where a user would find it.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { run, runProgram } from '../support/processes.js';
import { tarball } from '../support/tools.js';

const project = mkdtempSync(join(tmpdir(), 'boo-packed-'));
const installed = join(project, 'node_modules/boo-messenger');
const read = (file) => readFileSync(join(installed, file), 'utf8');
let files;

beforeAll(() => {
  mkdirSync(installed, { recursive: true });
  run('tar', ['-xzf', tarball(project), '-C', installed, '--strip-components', '1']);
  files = readdirSync(installed, { recursive: true }).filter((file) =>
    statSync(join(installed, file)).isFile(),
  );
});
afterAll(() => rmSync(project, { recursive: true }));

test('it unpacks to less than 3 MB', () => {
  const bytes = files.reduce((sum, file) => sum + statSync(join(installed, file)).size, 0);
  expect(bytes).toBeLessThan(3_000_000);
});

test('every link of its pages leads to a file in it', () => {
  const targets = files
    .filter((file) => file.endsWith('.md'))
    .flatMap((page) =>
      Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]+)/g), ([, path]) =>
        join(dirname(page), path),
      ),
    );
  expect(targets).toContain('docs/guide.md');
  expect(targets.filter((target) => !existsSync(join(installed, target)))).toEqual([]);
});

test("every page that an error points to is there, from the user's project", () => {
  const pointers = files
    .filter((file) => file.endsWith('.js'))
    .flatMap((file) => read(file).split('\n'))
    .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line))
    .flatMap((line) => line.match(/[\w/-]*docs\/[\w-]+\.md/g) ?? []);
  expect(pointers.length).toBeGreaterThan(0);
  expect(pointers.filter((pointer) => !existsSync(join(project, pointer)))).toEqual([]);
});

test('a stack trace names functions and files, and leads to lines that can be read', () => {
  const program = `
    const { hermes, Message } = require('boo-messenger');
    hermes.on(Message, () => console.log(new Error().stack));
    hermes.send(new Message());`;
  const stack = runProgram(program, [], { cwd: project });
  const [, file, line] = /at deliver \(.*boo-messenger\/(dist\/cjs\/core\/send\.js):(\d+)/.exec(
    stack,
  );
  expect(stack).toContain('at Messenger.send');
  expect(read(file).split('\n')[line - 1].trim()).toBe('result = listener(message);');
});

test('the source map of the minified file leads to files in the package', () => {
  const { sources } = JSON.parse(read('dist/esm/boo-messenger.min.js.map'));
  expect(sources).toContain('core/send.js');
  expect(sources.filter((source) => !files.includes(join('dist/esm', source)))).toEqual([]);
});
