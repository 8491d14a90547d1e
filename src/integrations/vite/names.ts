// Each minifier has a switch of its own for keeping names.

/**
 * esbuild minifies on Vite 6 and 7, and on 8 if asked. This changes the resolved options, because
 * Vite 8 warns of a plugin that gives any for esbuild.
 */
export function keepNamesInEsbuild(config: { esbuild?: false | { keepNames?: boolean } }): void {
  if (config.esbuild) config.esbuild.keepNames = true;
}

/** Rollup keeps names anyway, and would warn of the option. */
export function keepNamesInRolldown(this: { meta: object }, output: object): object | null {
  return 'rolldownVersion' in this.meta ? { ...output, keepNames: true } : null;
}
