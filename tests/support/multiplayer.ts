// Playing the multiplayer example with a mouse.
import { openTab, startServer } from './browser.js';

export const startMatch = (...args) =>
  startServer(['--require', 'tsx/cjs', 'examples/multiplayer/server.ts', ...args]);

export async function joinMatch(context, { url }, name, room = 'Meadow') {
  const tab = await openTab(context, `${url}?${new URLSearchParams({ name, room })}`);
  await tab.page.waitForSelector('.self');
  return tab;
}

/** In units of the pitch. */
export async function pointAt(page, x, y) {
  const box = await page.locator('#pitch').boundingBox();
  await page.mouse.move(box.x + (box.width * x) / 100, box.y + (box.height * y) / 60);
}

export async function runTo(page, x, y) {
  await pointAt(page, x, y);
  await page.waitForFunction(
    (to) => {
      const at = new DOMMatrix(document.querySelector('.self')?.style.transform);
      return Math.hypot(at.e - to.x, at.f - to.y) < 0.3;
    },
    { x, y },
    { polling: 20 },
  );
}

/** Gets behind the ball, once it is on its spot, and runs at it. */
export async function shoot(page, team) {
  await page.waitForFunction(
    () => document.querySelector('#ball').style.transform === 'translate(50px, 30px)',
  );
  await runTo(page, team === 'red' ? 35 : 65, 30);
  await pointAt(page, 50, 30);
}
