import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { root, run } from './processes.js';
import { loadTool } from './tools.js';

/** The system's Chromium, or the one that the CHROMIUM variable names. */
export const launchChromium = () =>
  loadTool('playwright-core').chromium.launch({
    executablePath: process.env.CHROMIUM ?? run('which', ['chromium']).trim(),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
    ],
  });

/** A new tab, and everything that it prints or throws. */
export async function openTab(context, url) {
  const page = await context.newPage();
  const noise = [];
  page.on('console', (line) => noise.push(line.text()));
  page.on('pageerror', (error) => noise.push(error.message));
  return { page, noise, response: await page.goto(url) };
}

/** Takes all that a tab has printed. Its lines arrive in order, so none can follow the marker. */
export async function flushConsole({ page, noise }) {
  const flushed = page.waitForEvent('console', (line) => line.text() === 'flushed');
  await Promise.all([flushed, page.evaluate(() => console.log('flushed'))]);
  return noise.splice(0).filter((line) => line !== 'flushed');
}

/** Waits until an element has this text. */
export const shows = (page, selector, text) =>
  page.waitForFunction(
    ([at, wanted]) => document.querySelector(at)?.textContent.trim() === wanted,
    [selector, text],
  );

/** Starts a Node program that serves on 127.0.0.1 and prints its address. */
export async function startServer(args, cwd = root, env = {}) {
  const child = spawn(process.execPath, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NO_COLOR: '1', ...env },
  });
  let output = '';
  const url = await new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error(`The server ended:\n${output}`)));
    child.stdout.on('data', (text) => {
      const found = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((output += text));
      if (found) resolve(`${found[0]}/`);
    });
  });
  return {
    url,
    output: () => output,
    async stop() {
      if (!child.kill()) return;
      // A graceful stop may wait for ever on a connection that the browser opened ahead of need.
      const timer = setTimeout(() => child.kill('SIGKILL'), 3000);
      await once(child, 'exit');
      clearTimeout(timer);
    },
  };
}

export const startDemo = () => startServer(['--require', 'tsx/cjs', 'examples/browser/serve.ts']);
