// Redraws the README's picture of the demo. Usage: npm run screenshot
import { launchChromium, startDemo } from '../tests/support/browser.js';

async function main(): Promise<void> {
  const [browser, demo] = await Promise.all([launchChromium(), startDemo()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.goto(demo.url);
    await page.getByText('Referee: goal').waitFor();
    await page.waitForTimeout(300);
    await page.screenshot({ path: process.argv[2] ?? 'docs/demo.png' });
  } finally {
    await Promise.all([browser.close(), demo.stop()]);
  }
}

void main();
