// Vite's Svelte template, with the docs' code.
import { shows } from '../support/browser.js';
import { projectFrom } from '../support/templates.js';
import { editWhileRunning, printed, serveVite, useChromium } from '../support/vite.js';
import { until } from '../support/wire.js';

const open = useChromium();
let project;
beforeEach(() => {
  project = projectFrom('svelte', ['Vite and Vitest', 'Hot reload', 'Svelte']);
});
afterEach(() => project.stop());

test('every handler hears in the build, and the effect sends once for each change', async () => {
  project.run('check');
  project.run('build');
  const { page, noise } = await open(await serveVite(project, 'preview'));
  await shows(page, 'button', 'Kicks: 0. Choices: 1');
  await page.fill('input', 'Bo');
  await page.click('button');
  await shows(page, 'button', 'Kicks: 1. Choices: 2');
  expect(noise).toEqual(['Bo kicks']);
});

test('the effect does need untrack', async () => {
  project.edit('src/App.svelte', 'untrack(() => hermes.send(message))', 'hermes.send(message)');
  project.run('build');
  const { noise } = await open(await serveVite(project, 'preview'));
  await until(() => noise.length > 0);
  expect(noise[0]).toContain('effect_update_depth_exceeded');
});

test('edits leave each handler running once, and the plugin may come last', async () => {
  project.edit('vite.config.ts', 'booMessenger(), svelte()', 'svelte(), booMessenger()');
  // So that a click reaches the decorated handler too.
  project.edit('src/tally.svelte.ts', '{ PlayerChosen }', '{ PlayerMessage as PlayerChosen }');
  const handlers = [
    ['src/tally.svelte.ts', 'this.kicks++'],
    ['src/tally.svelte.ts', 'this.choices++'],
    ['src/commentary.ts', 'console.log(`${player} kicks`)'],
  ];
  const start = async () => open(await serveVite(project));
  const { tab, reloadedBy } = await editWhileRunning(project, handlers, start);
  expect([reloadedBy, new Set(printed(tab))]).toEqual([[], new Set(['Ada kicks'])]);
});
