// The docs' Nest files, in a project that is configured as `nest new` does it.
import { projectFrom } from '../support/templates.js';
import { until } from '../support/wire.js';

let project;
beforeAll(() => {
  project = projectFrom('nest', ['Nest']);
  project.run('build');
});
afterEach(() => project?.stop());

// Nest logs errors to stderr, which the test does not read.
const TO_STDOUT =
  'data:text/javascript,process.stderr.write = (text) => process.stdout.write(text)';

const start = (file) => project.serve(['--import', TO_STDOUT, file]);
const post = (url, path) => fetch(new URL(path, url), { method: 'POST' });
const prints = (server, text) => until(() => server.output().includes(text));

test('with forRoot({ messenger: hermes }), X.send() reaches a provider', async () => {
  const server = await start('dist/main');
  for (const dish of ['soup', 'pie']) await post(server.url, `orders/${dish}`);
  await prints(server, 'Cooking pie');
  expect(server.output().match(/Cooking \w+|WARN|ERROR/g)).toEqual(['Cooking soup', 'Cooking pie']);
});

test('with forRoot({ messages }), a misspelt method is logged at start-up', async () => {
  // The compiled file, which spares a second build.
  const compiled = project.read('dist/kitchen.js');
  project.edit('dist/kitchen.js', 'onMsgOrdered', 'onMsgOrderd');
  const server = await start('dist/main').finally(() =>
    project.write({ 'dist/kitchen.js': compiled }),
  );
  expect(server.output()).toMatch(/WARN.*Kitchen.onMsgOrderd .* Did you mean onMsgOrdered\?/);
});

test("forRootAsync takes a provider's options, and a rejecting handler is logged", async () => {
  const server = await start('dist/shop/main');
  const order = async (dish) => (await post(server.url, `orders/${dish}`)).json();
  expect([await order('soup'), await order('pie')]).toEqual([['soup'], ['soup', 'pie']]);
  await prints(server, 'Mailer failed on Ordered: The mail server is down');
  expect(server.output()).not.toContain('Advertising');
});

test('at SIGTERM, an async handler ends before its provider is destroyed', async () => {
  const server = await start('dist/shop/main');
  await post(server.url, 'close');
  await server.stop();
  await prints(server, 'Till locked');
  expect(server.output().match(/Till (counted|locked)/g)).toEqual(['Till counted', 'Till locked']);
});

test("the project's own spec puts a TestMessenger in the messenger's place", () => {
  const report = project.run('test', '--json', '--no-cache', '--no-watchman');
  expect(report).toContain('"numPassedTests":2,');
});

test('in watch mode, each handler runs once after an edit to a class or a listener', async () => {
  // A shell in between would not pass on the signal that stops the application.
  const server = await project.serve([
    'node_modules/@nestjs/cli/bin/nest.js',
    'start',
    '--watch',
    '--no-shell',
  ]);
  const addresses = () => server.output().match(/http:\S+(?=\n)/g);

  async function editAndOrder(file, before, after) {
    const starts = addresses().length;
    project.edit(file, before, after);
    await until(() => addresses().length > starts);
    const from = server.output().length;
    // A repeat of the first would come before the second.
    for (const dish of ['soup', 'pie']) await post(addresses().at(-1), `orders/${dish}`);
    await until(() => server.output().includes('pie', from));
    return server
      .output()
      .slice(from)
      .match(/\w+ soup.*/g);
  }

  expect(
    await editAndOrder('src/messages.ts', 'super();', 'super();\n    this.dish += "!";'),
  ).toEqual(['Cooking soup!']);
  expect(await editAndOrder('src/kitchen.ts', 'Cooking', 'Frying')).toEqual(['Frying soup!']);
});
