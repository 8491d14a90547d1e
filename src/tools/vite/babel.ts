// Before Vite 8, React's Compiler and its Fast Refresh run in Babel. That reads a file before Vite
// has compiled it, and by default refuses a decorator.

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
