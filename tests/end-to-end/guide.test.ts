// Follows docs/guide.md from an empty folder, block by block, as a reader would.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { thrownBy } from '../support/fixtures.js';
import { root, run } from '../support/processes.js';
import { pinned, tarball } from '../support/tools.js';

const sectionsOf = (page) =>
  readFileSync(join(root, 'docs', page), 'utf8')
    .split(/^##+ /m)
    .map((section) => ({
      title: section.split('\n')[0],
      blocks: [...section.matchAll(/^```(\w+)\n(.*?)^```$/gms)],
    }))
    .filter(({ blocks }) => blocks.length > 0);

const [cwd, store] = ['guide', 'pack'].map((name) => mkdtempSync(join(tmpdir(), `boo-${name}-`)));
afterAll(() => [cwd, store].forEach((folder) => rmSync(folder, { recursive: true })));

const env = { ...process.env, npm_config_prefer_offline: 'true' };
const shell = (commands) => run('sh', ['-e', '-c', commands], { cwd, env });
const untimed = (text) => text.replace(/[\d.]+ ms/g, 'ms');

/** This build in place of the address, and the tools in the versions that the project has. */
const withLocalPackages = (commands) =>
  commands
    .replace(/git\+https:.*/, () => tarball(store))
    .replace(/(?<=--save-dev ).*/, (names) => names.split(' ').map(pinned).join(' '));

const fileOf = (block) => /^\/\/ (\S+)\n/.exec(block)?.[1];

function save(block) {
  const path = join(cwd, fileOf(block));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, block);
}

let lastOutput;

function follow({ blocks }) {
  for (const [, language, text] of blocks) {
    if (language === 'sh') lastOutput = shell(withLocalPackages(text));
    else if (language === 'text') expect(untimed(shell('npx tsx main.ts'))).toBe(untimed(text));
    else if (language === 'console')
      expect(thrownBy(() => shell('npx tsc')).message).toContain(text);
    else save(text);
  }
  // With no file yet, there is nothing for it to check.
  if (blocks.some(([, language]) => language === 'ts')) shell('npx tsc');
}

test.each(sectionsOf('guide.md'))('$title', follow);

test('its two tests have run', () => {
  expect(lastOutput).toMatch(/pass 2\b/);
});

test('it keeps messages apart from senders and listeners, which hot reload needs', () => {
  const blocks = sectionsOf('guide.md').flatMap((section) =>
    section.blocks.map(([, , text]) => text),
  );
  const files = blocks.filter((text) => /class \w+ extends \w*Message/.test(text)).map(fileOf);
  expect(new Set(files)).toEqual(new Set(['messages/ball.ts', 'messages/match.ts']));
  for (const text of blocks.filter((each) => files.includes(fileOf(each))))
    expect(text).not.toMatch(/\.send\(|onMsg|hermes/);
});

test('the worker of bridges.md answers and ends in the same project', () => {
  follow(sectionsOf('bridges.md').find(({ title }) => title === 'Talking to a worker'));
});
