import { readClasses } from '../classes/arguments.js';
import type { MessageFamilies, MessageOf } from '../classes/message-types.js';
import { subscribe } from '../dispatch/subscribe.js';
import { isObject, wrongValue } from '../errors/values.js';
import type { Message } from '../message.js';
import { dispatcherOf, type Messenger } from '../messenger.js';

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

/** An observable of these classes, which completes when the messenger is disposed. */
export function observe<T extends MessageFamilies>(
  messenger: Messenger,
  types: T,
): MessageObservable<MessageOf<T>>;
export function observe(messenger: Messenger, types: MessageFamilies): MessageObservable<Message> {
  const dispatcher = dispatcherOf(messenger);
  const classes = readClasses(types);
  dispatcher.checkOpen();
  const start: MessageObservable<Message>['subscribe'] = (given) => {
    if (!isObject(given)) throw wrongValue('BAD_ARGUMENT', 'a function or an observer', given);
    const observer = typeof given === 'function' ? { next: given } : given;
    let hasLeft = false;
    const subscription = subscribe(dispatcher, {
      target: (message: Message) => observer.next?.(message),
      classes,
      options: {},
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
