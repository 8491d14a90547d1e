import { MessengerError, withCause } from '../../errors/messenger-error.js';
import { refuseOptions } from '../../errors/options.js';

/** A Vite plugin, as far as Vite's own types need to know. */
export interface VitePlugin {
  readonly name: string;
}

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)(\?|$)/;
const NOT_OWN_CODE = /\/node_modules\/|[?&](type=style|raw|url)\b/;
/** Comments and strings match too, which costs only time. */
const DECORATOR = /@[\p{ID_Start}$_(]/u;

/**
 * Lowers standard decorators, and keeps class names through the minifier. It needs esbuild.
 *
 * @example
 * export default defineConfig({ plugins: [booMessenger()] });
 */
export function booMessenger(): VitePlugin;
export function booMessenger(options?: unknown): VitePlugin {
  refuseOptions('booMessenger', options);
  const plugin = {
    name: 'boo-messenger',
    // After types, JSX, legacy decorators and single-file components have been compiled as usual.
    enforce: 'post',
    config: () => ({
      build: { terserOptions: { keep_classnames: true } },
      // A worker is built apart, with none of the page's plugins.
      worker: { plugins: () => [plugin] },
    }),
    outputOptions: (output: object) => ({ ...output, keepNames: true }),
    buildStart: async () => void (await loadEsbuild()),
    transform: lowerDecorators,
  };
  return plugin;
}

async function lowerDecorators(code: string, id: string): Promise<object | null> {
  if (!SCRIPT.test(id) || NOT_OWN_CODE.test(id)) return null;
  if (!code.includes('class') || !DECORATOR.test(code)) return null;
  const { transform } = await loadEsbuild();
  const lowered = await transform(code, {
    loader: 'jsx',
    jsx: 'preserve',
    supported: { decorators: false },
    sourcefile: id,
    sourcemap: 'external',
  });
  const hadDecorator = lowered.code.includes('__decorateElement');
  return hadDecorator ? { code: lowered.code, map: lowered.map } : null;
}

async function loadEsbuild(): Promise<typeof import('esbuild')> {
  try {
    return await import('esbuild');
  } catch (error) {
    const text = 'boo-messenger/vite needs esbuild. Run npm install --save-dev esbuild.';
    throw withCause(new MessengerError('UNSUPPORTED', text), error);
  }
}
