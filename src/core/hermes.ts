import { watchOtherCopies } from './copies.js';
import { MessengerError } from './errors.js';
import { dispatcherOf, Messenger } from './messenger.js';

/** The shared messenger, which `X.send`, `X.on` and `@sendOnCreate` use. It cannot be disposed. */
export const hermes: Messenger = new Messenger();

watchOtherCopies(dispatcherOf(hermes));

hermes.dispose = (): never => {
  throw new MessengerError(
    'BAD_ARGUMENT',
    'hermes is shared and cannot be disposed. Use a new Messenger, or resetHermes in tests.',
  );
};
