// On Vite 8, Babel and Svelte may read a file before this plugin's usual turn. They refuse a
// decorator, and offer no hook to change that, so such a file is compiled ahead of them.
import { lowerDecorators, mayHaveDecorators, SVELTE_MODULE } from './decorators.js';
import type { Transformed } from './esbuild.js';

export interface Environment {
  getTopLevelConfig(): Config;
}

interface Config {
  readonly plugins: readonly { readonly name: string }[];
  readonly oxc?: false | { readonly decorator?: object; readonly typescript?: object };
}

interface Vite {
  transformWithOxc(
    code: string,
    id: string,
    options: object,
    map: undefined,
    config: Config,
  ): Promise<Transformed>;
}

const OUR_NAMES = '(handles|responds|sendOnCreate)';
/** As `@handles`, as `@boo.handles`, or imported under another name. */
const OUR_DECORATOR = new RegExp(`@(\\w+\\.)?${OUR_NAMES}\\b|\\b${OUR_NAMES} as\\b`);
const READ_BY_BABEL = /\.[cm]?[jt]sx?(\?|$)/;
const TYPESCRIPT = /\.[cm]?tsx?(\?|$)/;

/** Two plugins, so that Vite joins their source maps. None where nothing reads too soon. */
export function earlyPlugins(environment: Environment): object[] {
  const config = environment.getTopLevelConfig();
  const has = (name: string): boolean => config.plugins.some((plugin) => plugin.name === name);
  const hasBabel = has('@rolldown/plugin-babel');
  if (!config.oxc || !(hasBabel || has('vite-plugin-svelte:compile-module'))) return [];

  // A file with none of our decorators is left to Babel, which may be set up for the others.
  const isReadTooSoon = (code: string, id: string): boolean =>
    mayHaveDecorators(code, id) &&
    (SVELTE_MODULE.test(id) || (hasBabel && READ_BY_BABEL.test(id) && OUR_DECORATOR.test(code)));
  const early = (name: string, transform: typeof lowerDecorators): object => {
    const handler: typeof transform = async (code, id) =>
      isReadTooSoon(code, id) ? transform(code, id) : null;
    return { name, transform: { order: 'pre', handler } };
  };
  return [
    early('boo-messenger:typescript', (code, id) => compileTypeScript(code, id, config)),
    early('boo-messenger:decorators', lowerDecorators),
  ];
}

/** By Vite itself, which knows from the file's tsconfig whether its decorators are legacy ones. */
async function compileTypeScript(
  code: string,
  id: string,
  config: Config,
): Promise<Transformed | null> {
  if (!TYPESCRIPT.test(id)) return null;
  // In a variable, so that this package compiles without Vite.
  const specifier = 'vite';
  const vite = (await import(specifier)) as Vite;
  const { decorator, typescript } = config.oxc || {};
  const options = { jsx: 'preserve', decorator, typescript };
  const compiled = await vite.transformWithOxc(code, id, options, undefined, config);
  return { code: compiled.code, map: compiled.map };
}
