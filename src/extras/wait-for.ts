import {
  checkVerdict,
  FILTER,
  FLAG,
  readOptions,
  type Rules,
  SIGNAL,
  TIMEOUT,
} from '../core/checks.js';
import { readClasses } from '../core/classes/arguments.js';
import type { MessageFamilies, MessageOf } from '../core/classes/message-types.js';
import { MessengerError } from '../core/errors.js';
import type { Message } from '../core/message.js';
import { dispatcherOf, type Messenger } from '../core/messenger.js';
import type { Narrowing } from '../core/subscriptions/options.js';
import { reasonOf } from '../core/subscriptions/signals.js';
import { addFunction } from '../core/subscriptions/subscribe.js';

/** The options of `waitFor`. */
export interface WaitForOptions<M = Message> {
  /** Waits for a message where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Aborting it rejects with its reason. */
  signal?: AbortSignal | undefined;
  /** Milliseconds until it rejects with the code `TIMEOUT`. By default it waits for ever. */
  timeout?: number | undefined;
  /** Resolves at once with the newest retained message that matches, if there is one. */
  replay?: boolean | undefined;
}

const RULES: Rules = { filter: FILTER, signal: SIGNAL, timeout: TIMEOUT, replay: FLAG };

/** The next message of these classes. It rejects if the messenger is disposed first. */
export function waitFor<T extends MessageFamilies, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: WaitForOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): Promise<N>;
export function waitFor<T extends MessageFamilies>(
  messenger: Messenger,
  types: T,
  options?: WaitForOptions<MessageOf<T>>,
): Promise<MessageOf<T>>;
export function waitFor(
  messenger: Messenger,
  types: MessageFamilies,
  options?: WaitForOptions,
): Promise<Message> {
  const dispatcher = dispatcherOf(messenger);
  const classes = readClasses(types);
  const { filter, signal, replay, timeout = Infinity } = readOptions('waitFor', RULES, options);
  dispatcher.checkOpen();
  const names = classes.map((info) => info.label).join(' or ');

  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(reasonOf(signal));
    const retained = replay ? dispatcher.retained.list(classes).reverse() : [];
    const match = retained.find(([, message]) => !filter || checkVerdict(filter(message)));
    if (match !== undefined) return resolve(match[1]);

    // However it ends, it ends by closing the subscription.
    let settle = (): void => {
      const text = `The messenger was disposed while waiting for ${names}.`;
      reject(signal?.aborted ? reasonOf(signal) : new MessengerError('DISPOSED', text));
    };
    const subscription = addFunction(dispatcher, {
      target: resolveWaitFor,
      classes,
      options: { filter, signal, replay },
      onClose,
    });
    const timer = timeout === Infinity ? undefined : setTimeout(timeOut, timeout);

    function resolveWaitFor(message: Message): void {
      settle = () => resolve(message);
      subscription.unsubscribe();
    }

    function timeOut(): void {
      const text = `No ${names} came within ${timeout} ms. Check its sender, or raise "timeout".`;
      settle = () => reject(new MessengerError('TIMEOUT', text));
      subscription.unsubscribe();
    }

    function onClose(): void {
      clearTimeout(timer);
      settle();
    }
  });
}
