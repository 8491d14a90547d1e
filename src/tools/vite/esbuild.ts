import { MessengerError, withCause } from '../../core/errors.js';

export interface Transformed {
  readonly code: string;
  readonly map: unknown;
}

export async function loadEsbuild(): Promise<typeof import('esbuild')> {
  try {
    return await import('esbuild');
  } catch (error) {
    const text = 'boo-messenger/vite needs esbuild. Run npm install --save-dev esbuild.';
    throw withCause(new MessengerError('UNSUPPORTED', text), error);
  }
}
