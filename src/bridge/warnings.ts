import { describeValue } from '../errors/values.js';
import { MessengerError } from '../index.js';
import type { ClassInfo } from '../seam.js';

/** `onWarning` takes only our errors, so a handler's or a transport's becomes the `cause` of one. */
export function asWarning(error: unknown): MessengerError {
  if (error instanceof MessengerError) return error;
  const text = `A bridge carries on after an error: ${(error as Error)?.message ?? describeValue(error)}. Give it an onError to deal with these.`;
  return Object.assign(new MessengerError('BRIDGE_FAILED', text), { cause: error });
}

/** A minified name differs from build to build, so its messages would quietly not arrive. */
export function lostNames(listed: readonly ClassInfo[]): MessengerError[] {
  return [...new Set(listed.flatMap((info) => info.ancestry))]
    .filter(({ name, isMinified }) => name && isMinified)
    .map(
      ({ name }) =>
        new MessengerError(
          'LOST_NAME',
          `The class "${name}" crosses a bridge under a name that a bundler may have changed. Give it a static messageName, or turn on the bundler's keep-names option.`,
        ),
    );
}
