// tests/types/listeners.ts on each compiler, for the words of its errors and the lines that get them.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { thrownBy } from '../support/fixtures.js';
import { root, run } from '../support/processes.js';
import { projectWith, tarball, tools } from '../support/tools.js';

let cwd;
beforeAll(() => {
  cwd = projectWith((folder) => [tarball(folder)]);
  cpSync(join(root, 'tests/types/listed'), join(cwd, 'listed'), { recursive: true });
  const manifest = { name: 'game-messages', exports: './dist/index.js' };
  mkdirSync(join(cwd, 'package'));
  write('package/package.json', JSON.stringify(manifest));
  symlinkSync(join(cwd, 'package'), join(cwd, 'node_modules/game-messages'));
});
afterAll(() => rmSync(cwd, { recursive: true }));

const write = (file, text) => writeFileSync(join(cwd, file), text);
const source = readFileSync(join(root, 'tests/types/listeners.ts'), 'utf8');
const DIRECTIVE = /@ts-expect-error (.*)/;

const expected = source.split('\n').flatMap((line, index) => {
  const words = DIRECTIVE.exec(line)?.[1];
  return words ? { line: index + 2, text: expect.stringContaining(words) } : [];
});

function errorsIn(output) {
  return [...output.matchAll(/^\S+\((\d+),\d+\): (error .*(?:\n .*)*)/gm)].map(
    ([, line, text]) => ({ line: Number(line), text }),
  );
}

/** 1,000 classes in 50 modules, and 300 listeners with 10 methods. A sixth handle a whole module. */
function largeGame(isChecked) {
  const upTo = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');
  const files = {};
  for (let family = 0; family < 50; family++) {
    files[`family${family}.ts`] = `import { Message } from 'boo-messenger';
      ${upTo(20, (index) => `export class Event${family}x${index}Message extends Message { field${family}x${index} = 0; }`)}`;
  }
  const listener = (index) => {
    const family = index % 50;
    const isReferee = index < 50;
    const type = isReferee
      ? `ListenerOfAll<Listener${index}, typeof family${family}>`
      : `Listener<Listener${index}, typeof messages>`;
    const method = (position) => {
      const module = isReferee ? family : (family + position * 7) % 50;
      const name = `Event${module}x${(index + position) % 20}`;
      return `onMsg${name}(message: family${module}.${name}Message) { this.last = message; }`;
    };
    return `export class Listener${index} ${isChecked ? `implements ${type}` : ''} {
      last: unknown;
      update() {}
      ${upTo(isReferee ? 20 : 10, method)}
    }`;
  };
  const list = `export const messages = defineMessages({ ${upTo(50, (family) => `...family${family},`)} });
    hermes.configure({ messages });`;
  files['game.ts'] =
    `import { defineMessages, hermes, type Listener, type ListenerOfAll } from 'boo-messenger';
    ${upTo(50, (family) => `import * as family${family} from './family${family}.js';`)}
    ${isChecked ? list : ''}
    ${upTo(300, listener)}`;
  return files;
}

describe.each([
  ['5.2', join(tools, 'typescript52')],
  ['6', join(root, 'node_modules/typescript')],
  ['7', join(tools, 'typescript7')],
])('TypeScript %s', (version, folder) => {
  function compile(file, options = {}) {
    const compilerOptions = {
      ...{ target: 'es2022', module: 'node16', strict: true, types: [], noEmit: true },
      ...options,
    };
    write('tsconfig.json', JSON.stringify({ compilerOptions, files: [file] }));
    return run(process.execPath, [join(folder, 'bin/tsc'), '--pretty', 'false'], { cwd });
  }

  function expectErrors(text) {
    write('listeners.ts', text.replaceAll('@ts-expect-error', ''));
    expect(expected.length).toBeGreaterThan(15);
    const errors = errorsIn(thrownBy(() => compile('listeners.ts')).message);
    expect(errors).toEqual(expected);
  }

  test('each mistake is refused in words, on its line, and nothing else is', () => {
    expectErrors(source);
  });

  test('the same holds with the messages in another workspace package', () => {
    const emit = { noEmit: false, declaration: true, rootDir: 'listed', outDir: 'package/dist' };
    compile('listed/index.ts', emit);
    expectErrors(source.replace('./listed/index.js', 'game-messages'));

    // The package's own lists are among its exports, and must not get into these declarations.
    write(
      'list.ts',
      `import { defineMessages } from 'boo-messenger';
      import * as game from 'game-messages';
      export const messages = defineMessages({ ...game });`,
    );
    compile('list.ts', { noEmit: false, declaration: true, rootDir: '.', outDir: 'out' });
    expect(readFileSync(join(cwd, 'out/list.d.ts'), 'utf8')).toContain('ballMessages: never');
  });

  test('1,000 classes and 300 listeners add under 200,000 instantiations', () => {
    const [without, withTypes] = [false, true].map((isChecked) => {
      for (const [file, text] of Object.entries(largeGame(isChecked))) write(file, text);
      const report = compile('game.ts', { extendedDiagnostics: true, skipLibCheck: true });
      return Number(/Instantiations:\s+(\d+)/.exec(report)[1]);
    });
    console.log(`TypeScript ${version}: ${withTypes - without} instantiations`);
    expect(withTypes).toBeGreaterThan(without);
    expect(withTypes - without).toBeLessThan(200_000);
  });
});
