import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { eslintProject } from '../support/eslint-project.js';
import { runProgram } from '../support/processes.js';

const match = {
  'node_modules/match/index.d.ts': `
    import { Message } from 'boo-messenger';
    export declare class Bare extends Message {}
    export declare class Named extends Message { static messageName: string }
    export declare class Literal extends Message { static readonly messageName = "Literal" }
    export declare class Getter extends Message { static get messageName(): string }`,
  'node_modules/match/index.js': `
    import { Message } from 'boo-messenger';
    export class Bare extends Message {}
    Object.defineProperty(Bare, 'name', { value: 'Bare' });
    export class Named extends Message { static messageName = 'Named' }
    export class Literal extends Message { static messageName = 'Literal' }
    export class Getter extends Message { static get messageName() { return 'Getter' } }`,
};

const hierarchy = {
  'src/top.ts': `
    import { Message, RequestMessage } from 'boo-messenger';
    import { Bare, Getter, Literal, Named } from 'match';
    export abstract class BallMessage extends Message {}
    export abstract class Query<R> extends RequestMessage<R> {}
    export class FromBare extends Bare {}
    export class FromNamed extends Named {}
    export class FromLiteral extends Literal {}
    export class FromGetter extends Getter {}
    export class MessageMessageBoxMessage extends Message {}
    export class TextMessageMessage extends Message {}
    export class Messages extends Message {}
    export class _Level2 extends Message {}
    export class SavedMessage2 extends Message {}
    export const Whistle = class extends Message {};
    export const Outer = class Inner extends Message {};
    export const { Keyed } = { Keyed: (class extends Message {}) satisfies object };
    export class Merged extends Message {}
    export namespace Merged { export let messageName = 'InNamespace'; }`,
  'src/middle.ts': `
    import * as top from './top.js';
    function timed<B extends new (...args: any[]) => object>(base: B) {
      return class extends base { at = 0 };
    }
    function stamped<B extends new (...args: any[]) => top.FromBare>(base: B) {
      return class Stamped extends base {};
    }
    export class MessageKicked extends top.BallMessage { player = 'Ada' }
    export class GetScore extends top.Query<number> {}
    export class Mixed extends timed(top.Whistle) {}
    export class Stamp extends stamped(top.FromBare) {}
    export class Renamed extends top.BallMessage { public static messageName = 'Goal' }
    export class Fixed extends top.BallMessage { static readonly messageName = 'Post' }
    export class Computed extends top.BallMessage { static get messageName() { return 'Bar' } }`,
  'src/bottom.ts': `
    import * as middle from './middle.js';
    import * as top from './top.js';
    export class Volley extends middle.MessageKicked {}
    export class OwnGoal extends middle.Renamed {}
    export class FarPost extends middle.Fixed {}
    export class Crossbar extends middle.Computed {}
    export class UnderBare extends top.FromBare {}
    export class UnderLiteral extends top.FromLiteral {}
    export class UnderGetter extends top.FromGetter {}
    export class UnderMerged extends top.Merged {}
    export class Eager extends top.Whistle {
      static first = Eager.send();
    }`,
  // On the wire, a class has the names of all its ancestors too.
  'main.js': `
    import { Messenger } from 'boo-messenger';
    import { bridge } from 'boo-messenger/bridge';
    import * as bottom from './src/bottom.js';
    import * as middle from './src/middle.js';
    import * as top from './src/top.js';
    const wire = {};
    for (const [key, type] of Object.entries({ ...top, ...middle, ...bottom })) {
      const open = (host) => {
        wire[key] = host.outgoing[0];
        return { send() {}, close() {} };
      };
      bridge(new Messenger({ onWarning() {} }), { open }, { types: [type] });
    }
    const heard = [];
    const messenger = new Messenger({ onWarning() {} });
    messenger.listen({
      onMsgBall: () => heard.push('Ball'),
      onMsgKicked: () => heard.push('Kicked'),
      onMsgTextMessage: () => heard.push('TextMessage'),
    });
    for (const type of [bottom.OwnGoal, bottom.Volley, top.TextMessageMessage])
      messenger.send(new type());
    console.log(JSON.stringify({ wire, heard }));`,
};

function bundleAndRun({ folder }, { minify }) {
  const { outputFiles } = buildSync({
    entryPoints: [join(folder, 'main.js')],
    bundle: true,
    write: false,
    minify,
    keepNames: !minify,
  });
  return JSON.parse(runProgram(outputFiles[0].text));
}

const eldestFirst = ['src/top.ts', 'src/middle.ts', 'src/bottom.ts'];

test.each([
  ['parents first', eldestFirst, {}],
  ['subclasses first', [...eldestFirst].reverse(), {}],
  ['under older options', ['src'], { useDefineForClassFields: false, noImplicitOverride: false }],
])('one fix, %s, compiles and keeps every name through a minifier', (_, order, options) => {
  const project = eslintProject({ ...match, ...hierarchy }, options);
  const original = bundleAndRun(project, { minify: false });
  expect(original.heard).toEqual(['Ball', 'Kicked', 'TextMessage']);
  expect(original.wire).toMatchObject({ Volley: 'Ball.Kicked.Volley', _Level2: 'Level2' });
  expect(bundleAndRun(project, { minify: true }).heard).toEqual([]);

  expect(project.lint('message-name', order, { fix: true })).toEqual([]);
  project.compile();
  expect(bundleAndRun(project, { minify: true })).toEqual(original);
});

test('files that are fixed in separate runs compile, and leave nothing to mark', () => {
  const project = eslintProject({ ...match, ...hierarchy });
  for (const file of ['src/middle.ts', 'src/top.ts', 'src/bottom.ts'])
    project.lint('message-name', [file], { fix: true });
  project.compile();
  expect(project.lint('message-name', ['src'])).toEqual([]);
});

test('the fix is the first member, laid out as the class is', () => {
  const lines = (...each) => each.join('\r\n');
  const start = "import { Message } from 'boo-messenger';";
  const project = eslintProject({
    'src/a.ts': lines(
      start,
      'class SavedMessage extends Message {}',
      'class Closed extends SavedMessage {',
      '\t/** Why. */',
      '\treason = 1;',
      '}',
    ),
  });
  expect(project.lint('message-name', ['src']).map(({ message }) => message)).toEqual([
    'SavedMessage will lose its name in a minifier. Give it a static messageName.',
    'Closed will lose its name in a minifier. Give it a static messageName.',
  ]);
  project.lint('message-name', ['src'], { fix: true });
  expect(project.read('src/a.ts')).toBe(
    lines(
      start,
      'class SavedMessage extends Message {',
      "  static messageName = 'Saved';",
      '}',
      'class Closed extends SavedMessage {',
      "\tstatic override messageName = 'Closed';",
      '\t/** Why. */',
      '\treason = 1;',
      '}',
    ),
  );
});

test('the fix in a JavaScript file is JavaScript', () => {
  const source = "import { Literal } from 'match';\nclass Saved extends Literal {}";
  const project = eslintProject({ ...match, 'src/a.js': source }, { allowJs: true });
  project.lint('message-name', ['src'], { fix: true });
  expect(project.read('src/a.js')).toContain("  static messageName = 'Saved';");
});

test('a class is left alone if it is no message, has no name, or does not exist at run time', () => {
  const source = `
    import { Message } from 'boo-messenger';
    class Pitch {}
    class Failure extends Error {}
    class Loop extends Loop {}
    declare class Declared extends Message {}
    declare namespace outside { class Inside extends Message {} }
    export default class extends Message {}
    const list = [class extends Message {}];
    (globalThis as any).Assigned = class extends Message {};`;
  expect(eslintProject({ 'src/a.ts': source }).lint('message-name', ['src'])).toEqual([]);
});

test('a private messageName cannot be overridden, so its subclass is marked with no fix', () => {
  const source = `
    import { Message } from 'boo-messenger';
    class Parent extends Message { private static messageName = 'Parent' }
    class Child extends Parent {}`;
  const marks = eslintProject({ 'src/a.ts': source }).lint('message-name', ['src'], { fix: true });
  expect(marks).toMatchObject([{ messageId: 'privateParent', line: 4 }]);
});

test('the handlers rule reads the names that the fix wrote', () => {
  const listener = `
    export const listener = { onMsgFromLiteral() {}, onMsgFromGetter() {}, onMsgTextMessage() {}, onMsgVoley() {} };`;
  const project = eslintProject({ ...match, ...hierarchy, 'src/listener.ts': listener });
  project.lint('message-name', ['src'], { fix: true });
  expect(project.lint('handlers', ['src']).map(({ message }) => message)).toEqual([
    'onMsgVoley is named after no message class. Did you mean onMsgVolley?',
  ]);
});
