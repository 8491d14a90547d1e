// Which messenger a hook of /react or /vue uses.
import { wrongValue } from '../core/checks.js';
import { Messenger, MessengerError } from '../core/index.js';

/** What every hook takes besides the options of its call. */
export interface MessengerChoice {
  /** Default: the provided one, or else `hermes`. */
  messenger?: Messenger | undefined;
}

/** @internal */
export function checkMessenger(messenger: unknown, fix?: string): Messenger {
  if (messenger instanceof Messenger) return messenger;
  throw wrongValue('BAD_ARGUMENT', 'a Messenger', messenger, fix);
}

/** @internal The rest are left for the call that they go to, which checks them. */
export function splitOptions<O extends MessengerChoice>(
  options: O | undefined,
  provided: Messenger,
): [Messenger, Omit<O, 'messenger'>] {
  const isWrong = typeof options !== 'object' || options === null || options instanceof Messenger;
  if (options !== undefined && isWrong) {
    throw wrongValue('BAD_OPTION', 'an object as the options', options, 'Write { messenger }.');
  }
  const { messenger = provided, ...rest } = options ?? ({} as O);
  return [checkMessenger(messenger), rest];
}

/** @internal For `useLatest`, which has no other option. */
export function onlyMessenger(
  options: MessengerChoice | undefined,
  provided: Messenger,
): Messenger {
  const [messenger, rest] = splitOptions(options, provided);
  const [unknown] = Object.keys(rest);
  if (unknown === undefined) return messenger;
  throw new MessengerError(
    'BAD_OPTION',
    `useLatest has no option "${unknown}". Its only option is messenger.`,
  );
}
