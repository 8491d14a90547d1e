import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const root = join(__dirname, '../..');

/** Runs a command to its end and returns what it printed. Any failure throws. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: 600_000,
    maxBuffer: 2 ** 26,
    ...options,
  });
  if (result.status !== 0) {
    const output = `${result.error ?? ''}\n${result.stdout}\n${result.stderr}`;
    throw new Error(`${command} ${args.join(' ').slice(0, 200)} failed:${output}`);
  }
  return result.stdout;
}

/** Runs a program in a fresh Node, where 'boo-messenger' is the built package. */
export const runProgram = (source, flags = [], options = {}) =>
  run(process.execPath, [...flags, '-'], { input: source, timeout: 60_000, ...options });

export const runExample = (file, options = {}) =>
  run(process.execPath, ['--require', 'tsx/cjs', `examples/${file}`], {
    timeout: 60_000,
    ...options,
  });
