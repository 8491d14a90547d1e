// The oldest versions that docs/frameworks.md names, installed beside the package as a user does.
import { rmSync } from 'node:fs';
import { runProgram } from '../support/processes.js';
import { projectWith, tarball } from '../support/tools.js';

function runWith(packages, program) {
  const cwd = projectWith((folder) => [tarball(folder), ...packages]);
  const start = `
    const { hermes, Message } = require('boo-messenger');
    class Whistle extends Message {}`;
  try {
    return runProgram(start + program, [], { cwd, env: { ...process.env, NODE_ENV: 'test' } });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

test('the core installs and runs beside frameworks that are too old for their entry points', () => {
  const program = 'Whistle.on(() => console.log("heard")); Whistle.send();';
  expect(runWith(['react@17.0.2', 'vue@3.2.47', 'typescript@4.9.5'], program)).toBe('heard\n');
});

test('React 18', () => {
  const program = `
    const { act, createElement: h, useEffect, useState } = require('react');
    const { create } = require('react-test-renderer');
    const { useLatest, useListener } = require('boo-messenger/react');
    Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });
    function Child() {
      useEffect(() => void Whistle.send(), []);
      return null;
    }
    function Parent() {
      const [count, setCount] = useState(0);
      useListener({ onMsgWhistle: () => setCount(count + 1) });
      return h('p', null, count + ' ' + useLatest(Whistle)?.constructor.name, h(Child));
    }
    let root;
    act(() => void (root = create(h(Parent))));
    act(() => void Whistle.send());
    console.log(root.toJSON().children[0]);
    act(() => root.unmount());
    console.log(hermes.hasListeners(Whistle));`;
  expect(runWith(['react@18.3.1', 'react-test-renderer@18.3.1'], program)).toBe(
    '2 Whistle\nfalse\n',
  );
});

// Each has effects of its own make.
test.each(['3.3.13', '3.4.38'])('Vue %s', (version) => {
  const program = `
    const { effectScope, ref, watchSyncEffect } = require('vue');
    const { useMessage } = require('boo-messenger/vue');
    const count = ref(0);
    effectScope().run(() => {
      useMessage(Whistle, () => count.value++);
      watchSyncEffect(() => Whistle.send());
    });
    count.value += 10;
    console.log(count.value);`;
  expect(runWith([`vue@${version}`], program)).toBe('11\n');
});

test('Nest 10', () => {
  const program = `
    const { Module } = require('@nestjs/common');
    const { NestFactory } = require('@nestjs/core');
    const { MessengerModule } = require('boo-messenger/nest');
    class Referee {
      async onMsgWhistle() {
        await new Promise((resolve) => setTimeout(resolve, 10));
        console.log('noted');
      }
      onModuleDestroy() {
        console.log('destroyed');
      }
    }
    class App {}
    Module({ imports: [MessengerModule.forRoot({ messenger: hermes })], providers: [Referee] })(App);
    NestFactory.createApplicationContext(App, { logger: ['error'] }).then((app) => {
      Whistle.send();
      return app.close();
    });`;
  const packages = ['@nestjs/core@10.4.22', '@nestjs/common@10.4.22', '--ignore-scripts'];
  expect(runWith(packages, program)).toBe('noted\ndestroyed\n');
});
