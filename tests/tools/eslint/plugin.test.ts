import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runProgram } from '../../support/processes.js';

const file = join(root, 'tests/tools/eslint/project/listeners.ts');

/** What the real ESLint says of the file, with the plugin set up as the docs show. */
function lint(parserOptions) {
  const program = `
    import boo from 'boo-messenger/eslint';
    import { ESLint } from 'eslint';
    import typescript from 'typescript-eslint';
    const languageOptions = { parser: typescript.parser, parserOptions: ${JSON.stringify(parserOptions)} };
    const overrideConfig = [{ languageOptions }, boo.configs.recommended];
    const [{ messages }] = await new ESLint({ overrideConfigFile: true, overrideConfig }).lintFiles(${JSON.stringify(file)});
    console.log(JSON.stringify(messages));`;
  return JSON.parse(runProgram(program, ['--input-type=module']));
}

test('it marks just the methods that no message can reach or that cannot take theirs', () => {
  const expected = readFileSync(file, 'utf8')
    .split('\n')
    .flatMap((line, index) => / \/\/ (.*)/.exec(line)?.[1].replace(/^/, `${index + 1}: `) ?? []);
  const messages = lint({ projectService: true });
  const marks = messages.map(({ line, messageId, suggestions = [] }) =>
    [`${line}: ${messageId}`, ...suggestions.map(({ fix }) => fix.text)].join(' '),
  );
  expect(marks).toEqual(expected);
  expect(messages.map(({ message }) => message)).toEqual(
    expect.arrayContaining([
      'onMsgBallKiked is named after no message class. Did you mean onMsgBallKicked?',
      'onMsgBallKicked gets a BallKicked, which its parameter of type Whistle cannot take.',
    ]),
  );
});

test('without type information it says what to set', () => {
  expect(() => lint({})).toThrow('parserOptions.projectService');
});
