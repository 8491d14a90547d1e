// The messages are fixed by `message-name`, built, and linked as a workspace package.
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { eslintProject, expectMarksIn } from '../support/eslint-project.js';

const sources = {
  'src/ball.ts': `
    import { Message } from 'boo-messenger';
    const marked = (..._: any[]): any => {};
    abstract class BallMessage extends Message {}
    export class BallKicked extends BallMessage {}
    export class Saved extends Message { static messageName = 'Caught' }
    export class Eager extends Message { static create = () => new Eager() }
    @marked export class Decorated extends Message {}
    export class Tagged extends Message { @marked tag() {} }
    export default class Dropped extends Message {}`,
  'src/match.ts': `
    import { Message } from 'boo-messenger';
    export class Whistle extends Message {}
    export class GoalV2 extends Message { static messageName = 'Goal' }
    export class Booked extends Message { static get messageName() { return 'Card' } }
    export class Saved extends Message { static messageName = 'Stored' }`,
  'src/index.ts': `
    export * from './ball.js';
    export { default as Dropped } from './ball.js';
    export { Booked, GoalV2, Saved as MatchSaved, Whistle } from './match.js';`,
};

/** A bundle does not say which of its variables is a class that it does not export. */
const listeners = (unknown) => `
  import type { BallKicked, GoalV2, MatchSaved, Saved, Whistle } from 'match';
  export class Right {
    onMsgBall() {}
    onMsgBallKicked(_: BallKicked) {}
    onMsgCaught(_: Saved) {}
    onMsgStored(_: MatchSaved) {}
    onMsgGoal() {}
    onMsgCard() {}
  }
  export class Wrong {
    onMsgBallKiked(_: BallKicked) {} // misspelt onMsgBallKicked
    onMsgGoalV2(_: GoalV2) {} // misspelt onMsgGoal
    onMsgEagre() {} // misspelt onMsgEager
    onMsgDecoratde() {} // misspelt onMsgDecorated
    onMsgTaged() {} // misspelt onMsgTagged
    onMsgDroped() {} // misspelt onMsgDropped
    onMsgGoal(_: Whistle) {} // wrongParameter
    onMsgWeather() {} // ${unknown}
  }`;

let fixed;
beforeAll(() => {
  const project = eslintProject(sources);
  expect(project.lint('message-name', ['src'], { fix: true })).toEqual([]);
  fixed = Object.fromEntries(Object.keys(sources).map((file) => [file, project.read(file)]));
});

function build(files, options, type = 'commonjs') {
  const manifest = JSON.stringify({ type, main: 'dist/index.js' });
  const project = eslintProject(
    { ...files, 'package.json': manifest },
    { noEmit: false, declaration: true, rootDir: 'src', outDir: 'dist', ...options },
  );
  project.compile();
  return project;
}

function expectMarksWith(match, source) {
  const app = eslintProject({ 'src/listeners.ts': source });
  app.link('match', match);
  expectMarksIn(app, 'src/listeners.ts');
}

test.each([
  ['ES2022 modules', {}, 'module'],
  ['ES2022 with assigned fields', { useDefineForClassFields: false }, 'module'],
  ['ES2020 CommonJS', { target: 'es2020' }, 'commonjs'],
  [
    'ES2020 with defined fields and legacy decorators',
    { target: 'es2020', useDefineForClassFields: true, experimentalDecorators: true },
    'commonjs',
  ],
])('the names are read from what tsc writes for %s', (_, options, type) => {
  const match = build(fixed, options, type);
  expect(match.read('dist/ball.d.ts')).toContain('static messageName: string');
  expectMarksWith(match, listeners('noClass'));
});

test.each([
  ['ES module', { format: 'esm', target: 'es2022' }],
  ['minified CommonJS', { format: 'cjs', target: 'es2020', minify: true }],
] as const)('the names of exported classes are read from one %s bundle', (_, options) => {
  const match = build(fixed, { emitDeclarationOnly: true });
  buildSync({
    entryPoints: [join(match.folder, 'src/index.ts')],
    outfile: join(match.folder, 'dist/index.js'),
    bundle: true,
    packages: 'external',
    ...options,
  });
  expectMarksWith(match, listeners('cannotSee'));
});

test('a name that the JavaScript computes is not guessed', () => {
  const index = `
    import { Message } from 'boo-messenger';
    export class Goal extends Message { static messageName = 'Goal'.concat('Scored') }
    export class Foul extends Message { static messageName = 'Foul' }
    Foul.messageName = 'Offence';`;
  const source = `
    import type { Foul, Goal } from 'match';
    export const listener = {
      onMsgGoalScored() {}, // cannotSee
      onMsgOffence() {}, // cannotSee
      OnMsgGoalScored(_: Goal) {},
      OnMsgOffence(_: Foul) {},
    };`;
  expectMarksWith(build({ 'src/index.ts': index }, {}), source);
});
