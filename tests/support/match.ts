// One match, which each bundler builds and minifies. Its other end runs here, from the source.
import { cpSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Messenger } from 'boo-messenger';
import { serveClient } from 'boo-messenger/websocket';
import * as match from '../end-to-end/templates/match/messages/index.js';
import { flushConsole } from './browser.js';
import { root } from './processes.js';
import { listen } from './sockets.js';

const { BallInGoal, BallKicked, GoalAwarded, MatchEnded, MatchStarted, messages } = match;

export function copyMatch(project, folder = 'match') {
  const source = join(root, 'tests/end-to-end/templates/match');
  cpSync(source, join(project.folder, folder), { recursive: true });
}

/** Plays against the build's `play`, which is given the address of this end. */
export async function expectMinifiedMatch(play) {
  const heard = [];
  let report;
  // A match whose messages are refused would never end, so the first problem ends it.
  const problem = new Promise((_, reject) => (report = reject));
  const pitch = new Messenger({ messages, onWarning: report, onError: report });
  pitch.on([MatchStarted, GoalAwarded], (message) => void heard.push(message));
  pitch.on(MatchStarted, () => {
    pitch.send(new BallKicked('Ada'));
    pitch.send(new BallInGoal('Bo'));
    // It comes last, so the build ends the match even if its referee is deaf.
    pitch.send(new MatchEnded());
  });
  let link;
  const { url } = await listen((socket) => {
    link = serveClient(pitch, socket, {
      types: messages,
      incoming: [MatchStarted, GoalAwarded],
      outgoing: [BallKicked, BallInGoal, MatchEnded],
      onError: report,
    });
  });

  const { calls, names } = await Promise.race([problem, play(url)]);
  await Promise.race([problem, link.closed]);

  expect(names).toHaveLength(messages.length);
  expect(names.filter((name) => /Ball|Match|Goal/.test(name))).toEqual([]);
  expect(calls).toEqual(['onMsgMatchStarted', 'onMsgBall Ada', 'onMsgBallInGoal Bo']);
  expect(heard).toStrictEqual([new MatchStarted(), new GoalAwarded('Bo')]);
}

/** The same, for a tab that has `play` as a global. Gives all that the tab has printed. */
export async function expectMinifiedMatchIn(tab) {
  await tab.page.waitForFunction(() => 'play' in window);
  await expectMinifiedMatch((url) => tab.page.evaluate((at) => window.play(at), url));
  return flushConsole(tab);
}

/** For a tab that has `isKickHeard` as a global. */
export async function kickWithoutList(tab) {
  await tab.page.waitForFunction(() => 'isKickHeard' in window);
  const isHeard = await tab.page.evaluate(() => window.isKickHeard());
  return { isHeard, printed: await flushConsole(tab) };
}

export const HEARD = { isHeard: true, printed: [] };
export const NAME_LOST = {
  isHeard: false,
  printed: [expect.stringContaining('List it in defineMessages')],
};

/** Links it as npm does for a workspace. */
function moveMessagesToPackage(project) {
  const path = (file) => join(project.folder, file);
  const manifest = { name: 'messages', type: 'module', exports: './index.ts', sideEffects: false };
  renameSync(path('match/messages'), path('messages'));
  project.write({ 'messages/package.json': JSON.stringify(manifest) });
  mkdirSync(path('match/node_modules'));
  symlinkSync(path('messages'), path('match/node_modules/messages'));
  for (const file of ['play.ts', 'referee.ts', 'kick.ts'])
    project.edit(`match/${file}`, "'./messages'", "'messages'");
}

/**
 * The tests for a bundler that is called directly. `buildAndOpen` gets a project that has
 * match/index.html and match/main.ts, and gives a tab that shows the build.
 */
export function testBundler(newProject, buildAndOpen) {
  function open(project, name, file) {
    project.write({
      'match/index.html':
        '<link rel="icon" href="data:,"><script type="module" src="./main.ts"></script>',
      'match/main.ts': `import { ${name} } from './${file}'; window.${name} = ${name};`,
    });
    return buildAndOpen(project);
  }

  describe.each([
    { where: 'the app', isPackage: false },
    { where: 'a workspace package with "sideEffects": false', isPackage: true },
  ])('with the messages in $where', ({ isPackage }) => {
    let project;
    beforeAll(() => {
      project = newProject();
      copyMatch(project);
      if (isPackage) moveMessagesToPackage(project);
    });
    afterEach(() => project.stop());

    test('a minified referee hears, and talks to an end that is not minified', async () => {
      expect(await expectMinifiedMatchIn(await open(project, 'play', 'play'))).toEqual([]);
    });

    test(`a list that nothing uses is ${isPackage ? 'dropped, with a warning' : 'kept'}`, async () => {
      const tab = await open(project, 'isKickHeard', 'kick');
      expect(await kickWithoutList(tab)).toEqual(isPackage ? NAME_LOST : HEARD);
    });
  });
}
