// Each minifier has a switch of its own for keeping names.
import { loadEsbuild, type Transformed } from './esbuild.js';

/** What a hook of the bundler has as `this`. */
interface Bundler {
  readonly meta: object;
  readonly environment?: { readonly config: { readonly build: { readonly minify: unknown } } };
}

const isRolldown = ({ meta }: Bundler): boolean => 'rolldownVersion' in meta;

/**
 * esbuild minifies on Vite 6 and 7, and on 8 if asked. This changes the resolved options, because
 * Vite 8 warns of a plugin that gives any for esbuild.
 */
export function keepNamesInEsbuild(config: { esbuild?: false | { keepNames?: boolean } }): void {
  if (config.esbuild) config.esbuild.keepNames = true;
}

/** Rollup keeps names anyway, and would warn of the option. */
export function keepNamesInRolldown(this: Bundler, output: object): object | null {
  return isRolldown(this) ? { ...output, keepNames: true } : null;
}

/**
 * Rolldown writes `var Goal = class {}`, which terser takes for a class with no name to keep. So
 * esbuild first puts each name in a string.
 */
export async function keepNamesForTerser(
  this: Bundler,
  code: string,
  chunk: { fileName: string },
): Promise<Transformed | null> {
  if (!isRolldown(this) || this.environment?.config.build.minify !== 'terser') return null;
  const { transform } = await loadEsbuild();
  const named = await transform(code, {
    keepNames: true,
    // It would set a name in one of these, which the build's target may not have.
    supported: { 'class-static-blocks': false },
    legalComments: 'inline',
    sourcefile: chunk.fileName,
    sourcemap: 'external',
  });
  return { code: named.code, map: named.map };
}
