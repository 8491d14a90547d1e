// The docs' own configs, in a project that is laid out as create-vue's template is.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { filesInDocs, projectFrom } from '../support/templates.js';

const project = projectFrom('eslint', []);
const { folder } = project;
const sources = ['src/messages.ts', 'src/kicks.ts', 'src/MatchScore.vue'];
const untouched = Object.fromEntries(sources.map((file) => [file, project.read(file)]));

/** The template's sources, with no config but the one under this heading. */
function startFrom(heading) {
  for (const file of ['eslint.config.mjs', 'eslint.config.ts', 'src/MatchClock.vue'])
    rmSync(join(folder, file), { force: true });
  project.write({ ...untouched, ...filesInDocs(heading) });
}

/** What `npm run lint` marks. */
function lint(...args) {
  const command = ['run', '--silent', 'lint', '--', '--format', 'json', ...args];
  const { status, stdout, stderr } = spawnSync('npm', command, { cwd: folder, encoding: 'utf8' });
  // With 1 it has found something, and with 2 it has crashed.
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return JSON.parse(stdout).flatMap(({ filePath, messages }) =>
    messages.map(({ line, message }) => `${relative(folder, filePath)}:${line} ${message}`),
  );
}

function misspell() {
  for (const file of ['src/kicks.ts', 'src/MatchScore.vue'])
    project.edit(file, 'onMsgBallKicked', 'onMsgBallKiked');
}

const MISSPELT = 'onMsgBallKiked is named after no message class. Did you mean onMsgBallKicked?';

test('recommended marks a misspelt method, and leaves .vue files to other configs', () => {
  startFrom('ESLint');
  misspell();
  expect(lint()).toEqual([`src/kicks.ts:7 ${MISSPELT}`]);

  // Now they are parsed, but with no type information.
  const vue = `import pluginVue from 'eslint-plugin-vue';
    const vue = [
      ...pluginVue.configs['flat/essential'],
      { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
    ];`;
  project.edit('eslint.config.mjs', 'export default', `${vue}\nexport default`);
  project.edit('eslint.config.mjs', '.configs.recommended,', '.configs.recommended, ...vue,');
  expect(lint()).toEqual([`src/kicks.ts:7 ${MISSPELT}`]);
});

test('vue marks one in <script setup>, beside components that have no TypeScript', () => {
  startFrom('ESLint with Vue');
  project.run('typecheck', 'tsconfig.node.json');
  misspell();
  project.write({ 'src/MatchClock.vue': '<script>\nexport default {};\n</script>\n' });
  expect(lint().sort()).toEqual([
    expect.stringMatching(/^src\/MatchClock.vue:1 .*'lang' attribute/),
    `src/MatchScore.vue:6 ${MISSPELT}`,
    `src/kicks.ts:7 ${MISSPELT}`,
  ]);
});

test('message-name fixes a hierarchy, which then compiles', () => {
  startFrom('Keeping names with ESLint');
  expect(lint('--fix')).toEqual([]);
  expect(project.read('src/messages.ts')).toContain("static messageName = 'Ball';");
  expect(project.read('src/kicks.ts')).toContain("static override messageName = 'BallKicked';");
  project.run('typecheck', 'tsconfig.app.json');
});

test('message-name fixes a class in a .vue file', () => {
  startFrom('ESLint with Vue');
  const rule = "{ ...boo.configs.vue, rules: { 'boo-messenger/message-name': 'error' } }";
  project.edit('eslint.config.ts', 'boo.configs.vue', rule);
  const component = (body) => `<template><p>{{ new Goal() }}</p></template>
<script setup lang="ts" generic="T extends Array<string>">
import { BallMessage } from './messages';
defineProps<{ players: T }>();
class Goal extends BallMessage {${body}}
</script>`;
  project.write({ 'src/MatchGoal.vue': component('') });
  expect(lint('--fix')).toEqual([]);
  expect(project.read('src/MatchGoal.vue')).toBe(
    component("\n  static override messageName = 'Goal';\n"),
  );
});
