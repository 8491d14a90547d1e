import { MessengerError } from './errors.js';
import { kindsOf, labelOf } from './kinds.js';
import type { Message, MessageOf, MessageTypes } from './message.js';
import { hubOf, type Messenger } from './messenger.js';
import { FUNCTION, type Narrowing, readOptions, type Rule, SIGNAL } from './options.js';
import { subscribe } from './subscribing.js';

/** The options of `waitFor`. */
export interface WaitForOptions<M = Message> {
  /** Waits for a message where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Aborting it rejects with its reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds until it rejects with the code `TIMEOUT`. By default it waits for ever. */
  timeout?: number | undefined;
}

// Timers overflow above 2^31 - 1 and would fire at once.
const TIMEOUT: Rule = [
  'milliseconds from 0 to 2147483647, or Infinity',
  (value) => typeof value === 'number' && value >= 0 && (value < 2 ** 31 || value === Infinity),
];

/** The next message of these classes. It rejects if the messenger is disposed first. */
export function waitFor<T extends MessageTypes, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: WaitForOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): Promise<N>;
export function waitFor<T extends MessageTypes>(
  messenger: Messenger,
  types: T,
  options?: WaitForOptions<MessageOf<T>>,
): Promise<MessageOf<T>>;
export function waitFor(
  messenger: Messenger,
  types: MessageTypes,
  options?: WaitForOptions,
): Promise<Message> {
  const hub = hubOf(messenger);
  const kinds = kindsOf(types);
  const rules = { filter: FUNCTION, signal: SIGNAL, timeout: TIMEOUT };
  const { filter, signal, timeout = Infinity } = readOptions('waitFor', rules, options);
  hub.checkOpen();
  const names = kinds.map(labelOf).join(' or ');

  return new Promise((resolve, reject) => {
    const expire = (): void => {
      const text = `No ${names} came within ${timeout} ms. Check its sender, or raise "timeout".`;
      reject(new MessengerError('TIMEOUT', text));
      entry.unsubscribe();
    };
    const timer = timeout === Infinity ? undefined : setTimeout(expire, timeout);
    let came = false;
    const take = (message: Message): void => {
      came = true;
      resolve(message);
      entry.unsubscribe();
    };
    const onClose = (): void => {
      clearTimeout(timer);
      if (came) return;
      const text = `The messenger was disposed while waiting for ${names}.`;
      reject(signal?.aborted ? signal.reason : new MessengerError('DISPOSED', text));
    };
    const entry = subscribe(hub, kinds, take, { filter, signal, onClose });
  });
}
