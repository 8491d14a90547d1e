import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Message, Messenger } from 'boo-messenger';
import { trace } from 'boo-messenger/devtools';
import { classNamed } from '../support/fixtures.js';
import { root, run } from '../support/processes.js';

const read = (file) => readFileSync(join(root, file), 'utf8');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

// A block that starts with a file's name is part of a project, and is run with that project instead.
const START = /^```ts\n(?!\/\/ \S+\.\w+\n)/gm;
const BLOCK = new RegExp(`${START.source}(.*?)^\`\`\`\\n(?:\\n\`\`\`text\\n(.*?)^\`\`\`)?`, 'gms');

const blocks = pages.flatMap((page) =>
  [...read(page).matchAll(BLOCK)].map(([, code, output], index) => ({
    file: `build/${page.replace(/\W/g, '-')}-${index + 1}.ts`,
    code,
    output,
  })),
);

// The chat has no template, so its files are compiled here. websocket-docs.test.ts runs its server.
const chatFiles = [...read('docs/websocket.md').matchAll(/^```ts\n(\/\/ (\S+)\n.*?)^```$/gms)].map(
  ([, code, name]) => ({ file: `build/${name}`, code }),
);

beforeAll(() => {
  rmSync(join(root, 'build'), { recursive: true, force: true });
  mkdirSync(join(root, 'build'));
  for (const { file, code } of [...blocks, ...chatFiles]) writeFileSync(join(root, file), code);
  writeFileSync(
    join(root, 'build/tsconfig.json'),
    '{ "extends": "../tsconfig.json", "include": ["."] }',
  );
});

test('every TypeScript block compiles', () => {
  const compiled = run(process.execPath, [
    require.resolve('typescript/bin/tsc'),
    '-p',
    'build',
    '--listFiles',
  ]);
  expect(blocks.filter(({ file }) => compiled.includes(file))).toHaveLength(
    pages.map(read).join('\n').match(START).length,
  );
  expect(chatFiles.filter(({ file }) => compiled.includes(file))).toHaveLength(3);
});

test("no stand-alone block imports a relative path, which a reader's project would lack", () => {
  const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?['"]\./;
  expect(blocks.filter(({ code }) => RELATIVE_IMPORT.test(code))).toEqual([]);
});

test.each(blocks.filter(({ output }) => output))(
  '$file prints what its page shows',
  ({ file, output }) => {
    const untimed = (text) => text.replace(/[\d.]+ ms/g, 'ms');
    const env = { ...process.env, TSX_TSCONFIG_PATH: 'build/tsconfig.json' };
    expect(untimed(run(process.execPath, ['--require', 'tsx/cjs', file], { env }))).toBe(
      untimed(output),
    );
  },
);

test("the README's diagram is what a trace draws", () => {
  const [Kicked, InGoal] = ['BallKicked', 'BallInGoal'].map((name) => classNamed(name, Message));
  const messenger = new Messenger();
  const ownedBy = (name) => ({ owner: new (classNamed(name, Object))() });
  messenger.on(Kicked, () => messenger.send(new InGoal()), ownedBy('Pitch'));
  for (const name of ['Referee', 'Scoreboard']) messenger.on(InGoal, () => {}, ownedBy(name));
  const record = trace(messenger);
  messenger.send(new Kicked());
  expect(read('README.md')).toContain(`\`\`\`mermaid\n${record.toMermaid()}\n\`\`\``);
});

test('every link leads to a file and a heading', () => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return existsSync(join(root, file)) && (!anchor || anchorsOf(file).includes(anchor))
          ? []
          : `${page} ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test('every error code is documented', () => {
  const codes = read('src/core/errors.ts').match(/(?<=\| ')[A-Z_]+/g);
  const documented = read('docs/errors.md');
  expect([codes.length > 20, codes.filter((code) => !documented.includes(`\`${code}\``))]).toEqual([
    true,
    [],
  ]);
});
