import type { TransformOptions } from 'esbuild';
import { loadEsbuild, type Transformed } from './esbuild.js';

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)(\?|$)/;
const NOT_OWN_CODE = /\/node_modules\/|[?&](type=style|raw|url)\b/;
/** Comments and strings match too, which costs only time. */
const DECORATOR = /@[\p{ID_Start}$_(]/u;
const JSX_PRAGMA = /@jsx(ImportSource|Runtime|Frag)? +[^\s*]+/g;
export const SVELTE_MODULE = /\.svelte\.[jt]s(\?|$)/;

/** Svelte takes `this.count = $state(0)` in a constructor, but no `$state` in a helper's arguments. */
const ASSIGNING_FIELDS: TransformOptions = {
  loader: 'ts',
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
};

export function mayHaveDecorators(code: string, id: string): boolean {
  if (!SCRIPT.test(id) || NOT_OWN_CODE.test(id)) return false;
  return code.includes('class') && DECORATOR.test(code);
}

/** Takes JavaScript, with or without JSX. */
export async function lowerDecorators(code: string, id: string): Promise<Transformed | null> {
  if (!mayHaveDecorators(code, id)) return null;
  const { transform } = await loadEsbuild();
  const pragmas = code.match(JSX_PRAGMA);
  const lowered = await transform(code, {
    loader: 'jsx',
    jsx: 'preserve',
    supported: { decorators: false },
    sourcefile: id,
    sourcemap: 'external',
    // esbuild drops comments, but whatever compiles the JSX afterwards needs these.
    ...(pragmas && { banner: pragmas.map((pragma) => `/** ${pragma} */`).join('\n') }),
    ...(SVELTE_MODULE.test(id) && ASSIGNING_FIELDS),
  });
  const hadDecorator = lowered.code.includes('__decorateElement');
  return hadDecorator ? { code: lowered.code, map: lowered.map } : null;
}
