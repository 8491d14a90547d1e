// A Phaser game under Vite, with the docs' scene and no plugin.
import { projectFrom } from '../support/templates.js';
import { editWhileRunning, printed, serveVite, useChromium } from '../support/vite.js';

const open = useChromium();
let project;
beforeAll(() => {
  project = projectFrom('phaser', ['Vite and Vitest', 'Phaser']);
});
afterEach(() => project.stop());

test('in the build, a scene hears once while it runs, however often it starts', async () => {
  project.run('build');
  const { page, noise } = await open(await serveVite(project, 'preview'));
  await page.waitForFunction(() => window.game?.scene.isActive('pitch'));

  /** Whether a kick is taken, and how many balls are then drawn. */
  const kickAfter = (change) =>
    page.evaluate(async (code) => {
      const { game, kick } = window;
      new Function('scenes', code)(game.scene);
      // Phaser puts some changes off to its next step.
      await new Promise((resolve) => game.events.once('poststep', resolve));
      return [kick(), game.scene.getScene('pitch')?.children.length];
    }, change);

  const restart = "scenes.getScene('pitch').scene.restart()";
  expect(await kickAfter('')).toEqual([true, 1]);
  expect(await kickAfter(restart)).toEqual([true, 1]);
  expect(await kickAfter(restart)).toEqual([true, 1]);
  expect(await kickAfter("scenes.sleep('pitch')")).toEqual([true, 2]);
  expect(await kickAfter("scenes.stop('pitch')")).toEqual([false, 0]);
  expect(await kickAfter("scenes.start('pitch')")).toEqual([true, 1]);
  expect(await kickAfter("scenes.remove('pitch')")).toEqual([false, undefined]);
  expect(await kickAfter("scenes.add('pitch', Pitch, true)")).toEqual([true, 1]);

  const isTakenAfterDestroy = await page.evaluate(async () => {
    const { game, kick } = window;
    await new Promise((resolve) => {
      game.events.once('destroy', resolve);
      game.destroy(true);
    });
    return kick();
  });
  expect([isTakenAfterDestroy, noise]).toEqual([false, []]);
});

test('edits leave the handler running once', async () => {
  const handlers = [['src/pitch.ts', 'this.add.circle(40, 40, 8, 0xffffff)']];
  const start = async () => open(await serveVite(project));
  const { tab } = await editWhileRunning(project, handlers, start);
  expect(printed(tab)).toEqual([]);
});
