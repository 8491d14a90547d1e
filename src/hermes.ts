import { hubOf, Messenger } from './messenger.js';

/** The shared messenger, which `X.send`, `X.on` and `@sendOnCreate` use. It cannot be disposed. */
export const hermes: Messenger = new Messenger();

hubOf(hermes).permanent = true;
