// A user's project for the ESLint rules, with the built package and the checkout's own tools.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { root, run, runProgram } from './processes.js';

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** A line that should be marked ends with the id of its message, and any suggestion. */
export function expectMarksIn(project, file, rule = 'handlers') {
  const expected = project
    .read(file)
    .split('\n')
    .flatMap((line, index) => /\S \/\/ (.*)/.exec(line)?.[1].replace(/^/, `${index + 1}: `) ?? []);
  const messages = project.lint(rule, [file]);
  const marks = messages.map(({ line, messageId, suggestions = [] }) =>
    [`${line}: ${messageId}`, ...suggestions.map(({ fix }) => fix.text)].join(' '),
  );
  expect(marks).toEqual(expected);
  return messages.map(({ message }) => message);
}

export function eslintProject(files, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'boo-lint-'));
  folders.push(folder);
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    types: [],
    strict: true,
    noImplicitOverride: true,
    skipLibCheck: true,
    noEmit: true,
    ...options,
  };
  const tsconfig = JSON.stringify({ compilerOptions, include: ['src'] });
  for (const [file, text] of Object.entries({ ...files, 'tsconfig.json': tsconfig })) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text as string);
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules/boo-messenger'));

  return {
    folder,
    read: (file) => readFileSync(join(folder, file), 'utf8'),
    compile: () => run(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', folder]),
    /** Links another project, as a workspace does. */
    link: (name, other) => symlinkSync(other.folder, join(folder, 'node_modules', name)),
    /** What is left to mark in these files, which are linted in this order. */
    lint(rule, paths, { fix = false } = {}) {
      const program = `
        import boo from 'boo-messenger/eslint';
        import { ESLint } from 'eslint';
        import typescript from 'typescript-eslint';
        const cwd = ${JSON.stringify(folder)};
        const parserOptions = { projectService: true, tsconfigRootDir: cwd };
        const overrideConfig = {
          files: ['**/*.{ts,js}'],
          plugins: { 'boo-messenger': boo },
          languageOptions: { parser: typescript.parser, parserOptions },
          rules: { 'boo-messenger/${rule}': 'error' },
        };
        const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig, fix: ${fix} });
        const results = [];
        for (const path of ${JSON.stringify(paths)}) results.push(...(await eslint.lintFiles(path)));
        await ESLint.outputFixes(results);
        console.log(JSON.stringify(results.flatMap(({ messages }) => messages)));`;
      return JSON.parse(runProgram(program, ['--input-type=module']));
    },
  };
}
