// Redraws the pictures of the examples in docs/. Usage: npm run screenshot [demo | multiplayer]
import { launchChromium, startDemo } from '../tests/support/browser.js';
import { joinMatch, runTo, shoot, startMatch } from '../tests/support/multiplayer.js';

const PICTURES = {
  demo: {
    start: startDemo,
    async pose(context, { url }) {
      const page = await context.newPage();
      await page.goto(url);
      await page.getByText('Referee: goal').waitFor();
      return page;
    },
  },
  multiplayer: {
    start: startMatch,
    async pose(context, server) {
      const pages = [];
      for (const name of ['Otter', 'Heron', 'Lynx', 'Wren'])
        pages.push((await joinMatch(context, server, name)).page);
      await runTo(pages[2], 68, 50);
      await runTo(pages[3], 88, 42);
      await shoot(pages[0], 'red');
      await pages[0].getByText('Otter scores').waitFor();
      await pages[0].$eval('#banner', (banner) => {
        const [fading] = banner.getAnimations();
        fading.pause();
        fading.currentTime = 800;
      });
      return pages[0];
    },
  },
};

async function draw(name: string): Promise<void> {
  const { start, pose } = PICTURES[name];
  const [browser, server] = await Promise.all([launchChromium(), start()]);
  try {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
    const page = await pose(context, server);
    await page.waitForTimeout(300);
    await page.screenshot({ path: `docs/${name}.png` });
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}

async function main(): Promise<void> {
  for (const name of process.argv[2] ? [process.argv[2]] : Object.keys(PICTURES)) await draw(name);
}

void main();
