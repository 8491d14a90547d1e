import { channelOf } from './channels.js';
import type { Subscription } from './entry.js';
import { refuse } from './errors.js';
import { Hub, type MessengerOptions } from './hub.js';
import { kindOfClass, kindOfMessage, kindsOf, requestsFor } from './kinds.js';
import type { Message, MessageClass, MessageOf, MessageTypes } from './message.js';
import type { Middleware } from './middleware.js';
import {
  COUNT,
  FUNCTION,
  type ListenOptions,
  type Narrowing,
  ON_RULES,
  type OnOptions,
  readOptions,
  type RespondOptions,
} from './options.js';
import { MIDDLEWARE } from './registry.js';
import type { ReplyOf, RequestMessage } from './request-message.js';
import { retain, retainedUnder } from './retained.js';
import { sendAsync, type SendAsyncOptions } from './send-async.js';
import { listen, stopListening, subscribe } from './subscribing.js';

const HUB = Symbol();

/** @internal */
export function hubOf(messenger: Messenger): Hub {
  return messenger?.[HUB]?.() ?? refuse('BAD_ARGUMENT', 'a Messenger', messenger);
}

/**
 * Carries messages from whoever sends them to whoever subscribed to their class or an ancestor.
 *
 * @example
 * const messenger = new Messenger();
 * messenger.on(BallMessage, (message) => console.log(message));
 * messenger.send(new BallKicked('Ada'));
 */
export class Messenger {
  /** @internal A function, which a reactive proxy neither wraps nor breaks as it would `#hub`. */
  readonly [HUB]: () => Hub;

  constructor(options?: MessengerOptions) {
    const rules = { onError: FUNCTION, onWarning: FUNCTION, maxDepth: COUNT };
    const hub = new Hub(readOptions('Messenger', rules, options));
    this[HUB] = () => hub;
  }

  /** Subscribes a listener's `onMsg`, `@handles` and `@responds` methods, under these classes only. */
  listen<T extends MessageTypes>(
    types: T,
    listener: object,
    options?: ListenOptions<MessageOf<T>>,
  ): Subscription;
  /** Subscribes a listener to everything that it has a handler for. */
  listen(listener: object, options?: ListenOptions): Subscription;
  listen(...args: unknown[]): Subscription {
    return listen(hubOf(this), args);
  }

  /** Ends all that an object listens to or owns. Returns false if there was nothing. */
  stopListening(listener: object): boolean;
  /** Undoes `listen(types, listener)`. Returns false if there was nothing to undo. */
  stopListening(types: MessageTypes, listener: object): boolean;
  stopListening(...args: unknown[]): boolean {
    return stopListening(hubOf(this), args);
  }

  /** Subscribes a function to the messages that a type guard picks out. */
  on<T extends MessageTypes, N extends MessageOf<T>>(
    types: T,
    handler: (message: N) => unknown,
    options: OnOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
  ): Subscription;
  /** Subscribes a function to these classes and their subclasses. */
  on<T extends MessageTypes>(
    types: T,
    handler: (message: MessageOf<T>) => unknown,
    options?: OnOptions<MessageOf<T>>,
  ): Subscription;
  on(types: MessageTypes, handler: object, options?: OnOptions): Subscription {
    return subscribe(hubOf(this), kindsOf(types), handler, readOptions('on', ON_RULES, options));
  }

  /** Delivers a message now. Returns whether a handler ran or was scheduled. */
  send(message: Message): boolean {
    return this[HUB]().send(message);
  }

  /** Delivers a message and waits for its handlers, asynchronous and scheduled ones too. */
  sendAsync(message: Message, options?: SendAsyncOptions): Promise<boolean> {
    return sendAsync(hubOf(this), message, options);
  }

  /** Keeps a message as the newest of its class, for `latest` and `replay`, and then sends it. */
  retain(message: Message): boolean {
    return retain(hubOf(this), message);
  }

  /** The newest retained message of a class or its subclasses. */
  latest<M extends Message>(type: MessageClass<M>): M | undefined {
    return retainedUnder(hubOf(this), type).pop()?.[1] as M | undefined;
  }

  /** Drops what is retained of a class and its subclasses. Returns false if there was nothing. */
  forget(type: MessageClass): boolean {
    const hub = hubOf(this);
    return retainedUnder(hub, type).filter(([kind]) => hub.retained.delete(kind)).length > 0;
  }

  /** Answers requests of this class and its subclasses. */
  respond<T extends MessageClass<RequestMessage<unknown>>>(
    type: T,
    responder: (request: MessageOf<T>) => ReplyOf<MessageOf<T>>,
    options?: RespondOptions<MessageOf<T>>,
  ): Subscription {
    return requestsFor(kindOfClass(type)).answer(
      hubOf(this),
      type,
      responder,
      options as OnOptions,
    );
  }

  /** Asks the responder of the nearest class that has one. None, or several there, is an error. */
  request<R>(message: RequestMessage<R>): R {
    return requestsFor(kindOfMessage(message)).ask(hubOf(this), message, 'request') as R;
  }

  /** Asks every responder, those of ancestors too, in delivery order. */
  requestAll<R>(message: RequestMessage<R>): R[] {
    return requestsFor(kindOfMessage(message)).ask(hubOf(this), message, 'requestAll') as R[];
  }

  /** A separate messenger for this key, which ends with this one. An object key is held weakly. */
  channel(key: NonNullable<unknown>): Messenger {
    return channelOf(hubOf(this), key, (options) => new Messenger(options), hubOf);
  }

  /** Adds middleware around every way of sending. The oldest is outermost. */
  use(middleware: Middleware): Subscription {
    return subscribe(hubOf(this), [MIDDLEWARE], middleware, {});
  }

  /** Ends all subscriptions and channels. Sending or subscribing afterwards is an error. */
  dispose(): void {
    hubOf(this).dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
