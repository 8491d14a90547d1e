import { createRequire } from 'node:module';
import { resolve } from 'node:path';

/** Gives `load(name)`, which takes this library from a built checkout, and the peers from here. */
export function loaderFor(checkout) {
  const loadOurs = createRequire(checkout ? resolve(checkout, 'package.json') : import.meta.url);
  return async (name) => (name.startsWith('boo-messenger') ? loadOurs(name) : import(name));
}
