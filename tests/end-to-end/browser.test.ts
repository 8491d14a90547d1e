import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { trace } from 'boo-messenger/devtools';
import { buildSync } from 'esbuild';
import { launchChromium, openTab, startDemo } from '../support/browser.js';
import { classNamed, setUpWatched, throwing } from '../support/fixtures.js';
import { root } from '../support/processes.js';
import { tools } from '../support/tools.js';

let browser, demo, context;
beforeAll(async () => {
  [browser, demo] = await Promise.all([launchChromium(), startDemo()]);
});
beforeEach(async () => {
  context = await browser.newContext();
});
afterEach(() => context.close());
afterAll(() => Promise.all([browser?.close(), demo?.stop()]));

test('the demo: a kick reaches the referee, a paused listener misses it, and the console is clean', async () => {
  // A clock of our own, so that no player kicks before they are switched off.
  await context.clock.install({ time: 0 });
  await context.clock.pauseAt(1000);
  const { page, noise, response } = await openTab(context, demo.url);
  expect(response.headers()['content-security-policy']).toBe("default-src 'self'");
  const after = async (action) => {
    await action;
    await context.clock.runFor(1000);
    return [await page.textContent('#kicks'), await page.textContent('#score')];
  };
  const click = (selector) => page.dispatchEvent(selector, 'click');
  const toggle = (name) => page.getByLabel(name).dispatchEvent('click');
  await after(click('#autoplay'));

  expect(await after(click('#shoot'))).toEqual(['ball family, kicks: 1', '1 - 0']);
  expect(await page.textContent('#commentary li')).toBe('Referee: goal for the Reds.');
  expect(await page.textContent('#trace')).toContain('-> Referee.onMsgBallInGoal');

  await toggle('Referee');
  expect(await after(click('#shoot'))).toEqual(['ball family, kicks: 1', '2 - 0']);

  await toggle('Referee');
  await toggle('Scoreboard');
  const { x, y, width, height } = await page.locator('#pitch').boundingBox();
  const intoTheGoal = page.mouse.click(x + width * 0.04, y + height / 2);
  expect(await after(intoTheGoal)).toEqual(['ball family, kicks: 2', '2 - 0']);
  expect(await page.textContent('#commentary li')).toBe('Referee: goal for the Blues.');
  const lit = await page.$$eval('#tree span', (all) =>
    all.filter((each) => each.getAnimations().length).map((each) => each.textContent),
  );
  expect(lit).toEqual(expect.arrayContaining(['Message', 'Ball', 'BallInGoal']));
  expect([lit.includes('BallOutOfBounds'), noise]).toEqual([false, []]);
});

describe('bridges', () => {
  const [PING, PONG] = ['Ping 5 2 1.5', 'Pong 5 2 1.5'];
  beforeEach(async () => {
    const [script] = buildSync({
      entryPoints: [join(__dirname, 'programs/tab.ts')],
      bundle: true,
      minify: true,
      write: false,
    }).outputFiles;
    await context.route('**/tab.js', (route) =>
      route.fulfill({ contentType: 'text/javascript', body: script.text }),
    );
    await context.route('**/tab.html', (route) =>
      route.fulfill({ contentType: 'text/html', body: '<script src="tab.js"></script>' }),
    );
  });
  const open = () => openTab(context, `${demo.url}tab.html`);
  async function expectExchange({ page, noise }) {
    await page.waitForFunction('heard.length >= 2', undefined, { polling: 20 });
    expect([await page.evaluate('heard'), noise]).toEqual([[PING, PONG], []]);
  }

  test('two tabs talk over a BroadcastChannel', async () => {
    const [one, two] = [await open(), await open()];
    await two.page.evaluate("join(new BroadcastChannel('match')); void answer()");
    await one.page.evaluate("join(new BroadcastChannel('match')); ping()");
    await expectExchange(one);
    await expectExchange(two);
  });

  test.each([
    ['a Worker', "join(new Worker('tab.js'))"],
    [
      'a Worker that is slow to start',
      "join(new Worker('tab.js', { name: 'slow' }), { handshake: true })",
    ],
    [
      'a MessagePort',
      `const { port1, port2 } = new MessageChannel(), other = new Messenger();
      other.on(Ping, (each) => other.send(Object.assign(new Pong(), each)));
      bridge(other, portTransport(port2), { types: [Ping, Pong] });
      join(port1)`,
    ],
  ])('a tab talks to %s', async (_, script) => {
    const tab = await open();
    await tab.page.evaluate(`${script}; ping()`);
    await expectExchange(tab);
  });

  test('a tab that opens late has what another retained', async () => {
    const share = "join(new BroadcastChannel('match'), {}, { retained: Ping })";
    const one = await open();
    await one.page.evaluate(`${share}; messenger.retain(Object.assign(new Ping(), fields))`);
    const late = await open();
    await late.page.evaluate(`void ${share}`);
    await late.page.waitForFunction('messenger.latest(Ping)', undefined, { polling: 20 });
    expect([await late.page.evaluate('heard'), late.noise]).toEqual([[PING], []]);
  });

  test('pixels are moved to a worker and back, and a File is carried', async () => {
    const { page, noise } = await open();
    const facts = await page.evaluate(`(async () => {
      join(new Worker('tab.js'), { transfer: ({ value }) => value.moved });
      const image = new ImageData(1920, 1080);
      const bitmap = await createImageBitmap(image);
      const file = new File(['Ada'], 'team.txt');
      const back = await echo({ image, file, moved: [image.data.buffer, bitmap] });
      return [image.data.length, bitmap.width, back.image.data.length, back.moved[1].width, back.file.name, await back.file.text()];
    })()`);
    expect([facts, noise]).toEqual([[0, 0, 1920 * 1080 * 4, 1920, 'team.txt', 'Ada'], []]);
  });

  test.each([
    ['is missing', { status: 404 }, {}, 'did not load'],
    [
      'imports what is missing',
      { body: 'import "./nothing.js"' },
      { type: 'module' },
      'did not load',
    ],
    ['has a syntax error', { body: 'let let' }, {}, 'failed before it had bridged'],
    ['throws', { body: 'throw new Error("No GPU")' }, { type: 'module' }, 'No GPU'],
  ])(
    'ready and requests reject when the script of a worker %s',
    async (_, reply, options, text) => {
      await context.route('**/broken.js', (route) =>
        route.fulfill({ contentType: 'text/javascript', ...reply }),
      );
      const { page } = await open();
      const outcomes = await page.evaluate(`(async () => {
      const link = join(new Worker('broken.js', ${JSON.stringify(options)}), { handshake: true });
      const all = await Promise.allSettled([link.ready, echo(1)]);
      all.push(...(await Promise.allSettled([echo(2)])));
      return all.map(({ reason }) => reason?.message);
    })()`);
      expect(outcomes).toEqual([
        expect.stringContaining(text),
        expect.stringContaining(text),
        expect.any(String),
      ]);
    },
  );

  test('a worker that has bridged and then throws still answers', async () => {
    const { page } = await open();
    expect(await page.evaluate("join(new Worker('tab.js')); echo('throw')")).toBe('alive');
  });

  test('a window is refused as a port', async () => {
    await expect((await open()).page.evaluate('join(window)')).rejects.toThrow('a MessagePort');
  });
});

describe('Mermaid', () => {
  async function render(source) {
    const { page } = await openTab(context, 'about:blank');
    await page.addScriptTag({ path: join(tools, 'mermaid/dist/mermaid.min.js') });
    return page.evaluate(async (text) => {
      await globalThis.mermaid.parse(text);
      document.body.innerHTML = (await globalThis.mermaid.render('diagram', text)).svg;
      const labels = (selector) =>
        [...document.querySelectorAll(selector)].map((each) => each.textContent);
      return {
        arrows: labels('.messageText'),
        notes: labels('.noteText'),
        actors: labels('text.actor'),
      };
    }, source);
  }

  test('it parses awkward names, and draws each as the text that it is', async () => {
    const names = [
      ...[
        'a "quoted" \'name\'',
        'a; b',
        '<b>bold</b><br/>',
        'two\nlines',
        'end',
        'participant',
        '%% comment',
      ],
      ...[
        '%%{init: {}}%%',
        'a->>b: c',
        '#35; &amp;',
        '$$x^2$$',
        'wrap: it',
        'é😀',
        '`md` *x*',
        'x as y',
        'style a:#f;',
      ],
    ];
    const { messenger } = setUpWatched();
    const record = trace(messenger);
    for (const name of names) {
      const Type = Object.assign(classNamed('Odd'), { messageName: name });
      messenger.on(Type, throwing(new Error(name)), { owner: new (classNamed(name, Object))() });
      messenger.send(new Type());
    }
    const shown = names.map((name) => name.replace('\n', '\\n'));
    const { arrows, notes, actors } = await render(record.toMermaid());
    expect([arrows, notes]).toEqual([shown, shown.map((name) => `Error: ${name}`)]);
    expect(new Set(actors)).toEqual(new Set(['App', ...shown]));
  });

  test("it parses an empty trace and the README's diagram, and does refuse nonsense", async () => {
    expect((await render(trace(setUpWatched().messenger).toMermaid())).arrows).toEqual([]);
    const [, diagram] = /```mermaid\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'));
    expect((await render(diagram)).arrows).toContain('BallInGoal');
    await expect(render('sequenceDiagram\n a->>b: c; d')).rejects.toThrow('Parse error');
  });
});
