// React's Compiler, and its Fast Refresh before Vite 8, run in Babel. That reads a file before Vite
// has compiled it, and by default refuses a decorator.
import { lowerDecorators, mayHaveDecorators, type Transformed } from './decorators.js';

interface BabelOptions {
  readonly plugins: readonly unknown[];
  readonly presets: readonly unknown[];
  readonly parserOpts: { readonly plugins: unknown[] };
  readonly babelrc?: unknown;
  readonly configFile?: unknown;
}

/** The hook that @vitejs/plugin-react offers, up to its version 5. */
export function letBabelParseDecorators(babel: BabelOptions): void {
  const given = [...babel.plugins, ...babel.presets, ...babel.parserOpts.plugins].flat();
  const hasDecorators = given.some((each) => typeof each === 'string' && /decorators/.test(each));
  // Babel refuses two syntaxes for decorators, so a project's own choice stands.
  if (hasDecorators || babel.babelrc || babel.configFile) return;
  babel.parserOpts.plugins.push('decorators', 'decoratorAutoAccessors');
}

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

/** Other files are left to Babel, which the project may have set up for their decorators. */
const HANDLES = /@(\w+\.)?handles\b|\bhandles as\b/;
const TYPESCRIPT = /\.[cm]?tsx?(\?|$)/;

/** Vite 8's Babel plugin has no such hook, so a file with `@handles` is compiled ahead of it. */
export function pluginsAheadOfBabel(environment: Environment): object[] {
  const config = environment.getTopLevelConfig();
  if (!config.plugins.some(({ name }) => name === '@rolldown/plugin-babel')) return [];
  const removeTypes = async (code: string, id: string): Promise<Transformed | null> =>
    TYPESCRIPT.test(id) && mayHaveDecorators(code, id) ? compileTypeScript(code, id, config) : null;
  return [early('boo-messenger:types', removeTypes), early('boo-messenger:early', lowerDecorators)];
}

function early(name: string, transform: typeof lowerDecorators): object {
  const handler = async (code: string, id: string): Promise<Transformed | null> =>
    HANDLES.test(code) ? transform(code, id) : null;
  return { name, transform: { order: 'pre', handler } };
}

/** By Vite itself, which knows from the file's tsconfig whether its decorators are legacy ones. */
async function compileTypeScript(code: string, id: string, config: Config): Promise<Transformed> {
  // In a variable, so that this package compiles without Vite.
  const specifier = 'vite';
  const vite = (await import(specifier)) as Vite;
  const { decorator, typescript } = config.oxc || {};
  const options = { jsx: 'preserve', decorator, typescript };
  const compiled = await vite.transformWithOxc(code, id, options, undefined, config);
  return { code: compiled.code, map: compiled.map };
}
