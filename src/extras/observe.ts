import { FILTER, FLAG, isObject, readOptions, wrongValue } from '../core/checks.js';
import { readClasses } from '../core/classes/arguments.js';
import type { MessageFamilies, MessageOf } from '../core/classes/message-types.js';
import type { Message } from '../core/message.js';
import { dispatcherOf, type Messenger } from '../core/messenger.js';
import type { Narrowing } from '../core/subscriptions/options.js';
import { subscribe } from '../core/subscriptions/subscribe.js';

declare global {
  // The same declaration as RxJS makes, so that its `from` accepts ours.
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** Messages as an observable, in the form that RxJS's `from` accepts. */
export interface MessageObservable<M> {
  subscribe(observer: ((message: M) => void) | { next?(message: M): void; complete?(): void }): {
    unsubscribe(): void;
  };
  [Symbol.observable](): MessageObservable<M>;
}

/** The options of `observe`. */
export interface ObserveOptions<M = Message> {
  /** Gives only the messages where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Each observer first gets the retained messages that match, oldest first. */
  replay?: boolean | undefined;
}

/** An observable of these classes, which completes when the messenger is disposed. */
export function observe<T extends MessageFamilies, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: ObserveOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): MessageObservable<N>;
export function observe<T extends MessageFamilies>(
  messenger: Messenger,
  types: T,
  options?: ObserveOptions<MessageOf<T>>,
): MessageObservable<MessageOf<T>>;
export function observe(
  messenger: Messenger,
  types: MessageFamilies,
  givenOptions?: ObserveOptions,
): MessageObservable<Message> {
  const dispatcher = dispatcherOf(messenger);
  const options = readOptions('observe', { filter: FILTER, replay: FLAG }, givenOptions);
  const classes = readClasses(types);
  dispatcher.checkOpen();
  const start: MessageObservable<Message>['subscribe'] = (given) => {
    if (!isObject(given)) throw wrongValue('BAD_ARGUMENT', 'a function or an observer', given);
    const observer = typeof given === 'function' ? { next: given } : given;
    let hasLeft = false;
    const tellObserver = (message: Message): unknown => observer.next?.(message);
    const subscription = subscribe(dispatcher, {
      target: tellObserver,
      classes,
      options,
      onClose(): void {
        if (!hasLeft) observer.complete?.();
      },
    });
    return {
      unsubscribe(): void {
        hasLeft = true;
        subscription.unsubscribe();
      },
    };
  };
  const self = (): MessageObservable<Message> => observable;
  // RxJS picks its key as it loads, which may be before or after a polyfill adds the symbol.
  const observable = {
    subscribe: start,
    '@@observable': self,
    [Symbol.observable ?? '@@observable']: self,
  } as unknown as MessageObservable<Message>;
  return observable;
}
