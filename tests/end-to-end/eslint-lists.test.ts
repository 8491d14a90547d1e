import { eslintProject, expectMarksIn } from '../support/eslint-project.js';

const ball = `
  import { Message } from 'boo-messenger';
  class Inner extends Message {}
  export { Inner as BallKicked };
  export class StoppedMessage extends Message {}
  export default StoppedMessage;
  export const example = new Inner();`;

test('a class has the name of its key, however defineMessages is called', () => {
  const calls = [
    'defineMessages({ Key: Class })',
    'aliased({ Key: Class })',
    'boo.defineMessages({ Key: Class })',
    "boo['defineMessages']({ Key: Class })",
    'reExported({ Key: Class })',
    'tools.reExported({ Key: Class })',
    'byDefault({ Key: Class })',
    'variable({ Key: Class })',
    'destructured({ Key: Class })',
    'wrapped({ Key: Class })',
    'defineMessages({ ...{ KeyMessage: Class } })',
    'const object = { Key: Class }; defineMessages(object)',
    'const Key = Class; defineMessages({ Key })',
  ].map((call, index) => {
    const numbered = call.replaceAll('Key', `Key${index}`).replaceAll('Class', `Class${index}`);
    return `class Class${index} extends Message {}\n${numbered};\n({ onMsgKey${index}(_: Class${index}) {} });`;
  });
  const project = eslintProject({
    'src/ball.ts': ball,
    'src/tools.ts': `
      import { defineMessages } from 'boo-messenger';
      export { defineMessages as reExported };
      export default defineMessages;`,
    'src/main.ts': `
      import * as boo from 'boo-messenger';
      import { defineMessages, defineMessages as aliased, Message } from 'boo-messenger';
      import * as ball from './ball.js';
      import byDefault, { reExported } from './tools.js';
      import * as tools from './tools.js';
      const variable = defineMessages;
      const { defineMessages: destructured } = boo;
      function wrapped<T extends object>(classes: T) { return defineMessages(classes); }
      ${calls.join('\n')}
      defineMessages(ball);
      export const listener = {
        onMsgBallKicked(_: ball.BallKicked) {},
        onMsgStopped() {},
        onMsgInner() {}, // misspelt onMsgBallKicked
        onMsgdefault() {}, // noClass
        onMsgexample() {}, // noClass
      };`,
  });
  project.compile();
  expectMarksIn(project, 'src/main.ts');
  expect(project.lint('message-name', ['src'])).toEqual([]);
});

test('a key names what a factory or a mixin makes, and not its base', () => {
  const source = `
    import { defineMessages, Message, RequestMessage } from 'boo-messenger';
    class Whistle extends Message {}
    const make = () => class Made extends Message {};
    const stamped = <B extends new (...args: any[]) => Message>(base: B) => class Stamped extends base { at = 0 };
    declare function timed<B>(base: B): B & (new (...args: any[]) => { at: number });
    class Closed extends Message { private constructor() { super(); } }
    abstract class Query<R> extends RequestMessage<R> {}
    defineMessages({ Ping: make(), Pong: make(), Stamp: stamped(Whistle), Timer: timed(Whistle) });
    defineMessages({ Shut: Closed, Question: Query, Ask: RequestMessage });
    export const listener = {
      onMsgPing() {},
      onMsgPong() {},
      onMsgStamp(_: Whistle) {},
      onMsgTimer(_: { at: number }) {},
      onMsgWhistle(_: Whistle) {},
      onMsgShut(_: Closed) {},
      onMsgRequest() {},
      onMsgQuestion() {}, // request
    };`;
  const project = eslintProject({ 'src/main.ts': source });
  expectMarksIn(project, 'src/main.ts');
  expect(project.lint('message-name', ['src']).map(({ message }) => message)).toEqual([
    'Whistle will lose its name in a minifier. Give it a static messageName.',
  ]);
});

test('message-name fixes only what no list names, and the result compiles', () => {
  const source = `
    import { defineMessages, Message } from 'boo-messenger';
    class Listed extends Message {}
    class Child extends Listed {}
    class Named extends Listed { static messageName = 'Named' }
    class Top extends Message {}
    class Middle extends Top {}
    class Bottom extends Middle {}
    class Default extends Message {}
    class Lookalike extends Message {}
    defineMessages({ Listed, Middle, default: Default });
    { const defineMessages = (classes: object) => classes; defineMessages({ Lookalike }); }`;
  const project = eslintProject({ 'src/main.ts': source });
  const left = project.lint('message-name', ['src'], { fix: true });
  expect(left.map(({ message }) => message)).toEqual(
    ['Child', 'Bottom'].map(
      (name) =>
        `${name} is not in defineMessages, though a class that it extends is. List it there too.`,
    ),
  );
  expect(project.read('src/main.ts').match(/static .*'/g)).toEqual([
    "static messageName = 'Named'",
    "static messageName = 'Top'",
    "static messageName = 'Default'",
    "static messageName = 'Lookalike'",
  ]);
  project.compile();
});

test('a list in the declarations of a package names its classes', () => {
  const files = {
    'package.json': '{ "types": "dist/index.d.ts" }',
    'src/ball.ts': ball,
    'src/match.ts': `
      import { Message } from 'boo-messenger';
      export class GoalV2 extends Message { static messageName = 'Goal' }
      export class Whistle extends Message {}`,
    'src/index.ts': `
      import { defineMessages } from 'boo-messenger';
      import * as ball from './ball.js';
      import { GoalV2, Whistle } from './match.js';
      export const ballMessages = defineMessages(ball);
      export const messages = defineMessages({ ...ball, Goal: GoalV2, Whistle });
      export { Whistle };`,
  };
  const options = { noEmit: false, declaration: true, emitDeclarationOnly: true };
  const match = eslintProject(files, { ...options, rootDir: 'src', outDir: 'dist' });
  match.compile();
  const app = eslintProject({
    'src/main.ts': `
      import type { Whistle } from 'match';
      export const listener = {
        onMsgBallKicked() {},
        onMsgStopped() {},
        onMsgGoal() {},
        onMsgGoalV2() {}, // misspelt onMsgGoal
        onMsgInner() {}, // misspelt onMsgBallKicked
        onMsgWeather() {}, // noClass
        OnMsgGoal(_: Whistle) {}, // wrongParameter
      };`,
  });
  app.link('match', match);
  expectMarksIn(app, 'src/main.ts');
});
