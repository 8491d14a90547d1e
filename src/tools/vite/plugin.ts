import { refuseOptions } from '../../core/checks.js';
import { letBabelParseDecorators } from './babel.js';
import { lowerDecorators } from './decorators.js';
import { earlyPlugins, type Environment } from './early.js';
import { loadEsbuild } from './esbuild.js';
import { keepNamesForTerser, keepNamesInEsbuild, keepNamesInRolldown } from './names.js';

/** A Vite plugin, as far as Vite's own types need to know. */
export interface VitePlugin {
  readonly name: string;
}

/**
 * Lowers standard decorators, and keeps class names through the minifier. It needs esbuild.
 *
 * @example
 * export default defineConfig({ plugins: [booMessenger()] });
 */
export function booMessenger(): VitePlugin;
export function booMessenger(options?: unknown): VitePlugin {
  refuseOptions('booMessenger', options);
  const buildHooks = {
    name: 'boo-messenger',
    outputOptions: keepNamesInRolldown,
    buildStart: async () => void (await loadEsbuild()),
    transform: lowerDecorators,
    renderChunk: keepNamesForTerser,
  };
  const plugin = {
    ...buildHooks,
    // After types, JSX, legacy decorators and single-file components have been compiled as usual.
    enforce: 'post',
    config: () => ({
      build: { terserOptions: { keep_classnames: true } },
      // A worker is built apart, with none of the page's plugins.
      worker: { plugins: () => [plugin] },
    }),
    configResolved: keepNamesInEsbuild,
    applyToEnvironment(environment: Environment) {
      const early = earlyPlugins(environment);
      // A list takes this plugin's place, and may have no hooks for configuration.
      return early.length === 0 ? true : [...early, buildHooks];
    },
    api: { reactBabel: letBabelParseDecorators },
  };
  return plugin;
}
