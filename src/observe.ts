import { isObject, refuse } from './errors.js';
import { kindsOf } from './kinds.js';
import type { Message, MessageOf, MessageTypes } from './message.js';
import { hubOf, type Messenger } from './messenger.js';
import { subscribe } from './subscribing.js';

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
export function observe<T extends MessageTypes>(
  messenger: Messenger,
  types: T,
): MessageObservable<MessageOf<T>>;
export function observe(messenger: Messenger, types: MessageTypes): MessageObservable<Message> {
  const hub = hubOf(messenger);
  const kinds = kindsOf(types);
  hub.checkOpen();
  const start: MessageObservable<Message>['subscribe'] = (given) => {
    if (!isObject(given)) refuse('BAD_ARGUMENT', 'a function or an observer', given);
    const observer = typeof given === 'function' ? { next: given } : given;
    let left = false;
    const onClose = (): unknown => left || observer.complete?.();
    const entry = subscribe(hub, kinds, (next: Message) => observer.next?.(next), { onClose });
    return {
      unsubscribe(): void {
        left = true;
        entry.unsubscribe();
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
