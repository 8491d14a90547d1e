// The front is this file, `message.ts` and `hermes.ts`. They need one another: `Message.send` uses
// `hermes`, which is a `Messenger`, which takes messages. That is the only import cycle in the
// package, and this file's part of it is types alone.
import { checkIsRequest, readClass, readClasses } from './classes/arguments.js';
import type {
  MessageFamilies,
  MessageFamily,
  MessageOf,
  ReplyOf,
} from './classes/message-types.js';
import { Channels } from './dispatch/channels.js';
import { Dispatcher } from './dispatch/dispatcher.js';
import { couldBeListener, listen, stopListening } from './dispatch/listen.js';
import type { MessengerOptions, Middleware, SendAsyncOptions } from './dispatch/public-types.js';
import { request } from './dispatch/requests.js';
import { send, sendInFull } from './dispatch/send.js';
import { sendAsync } from './dispatch/send-async.js';
import { subscribe, use } from './dispatch/subscribe.js';
import { readOptions } from './errors/options.js';
import { wrongValue } from './errors/values.js';
import type { Narrowing } from './listeners/options.js';
import type { Message, RequestMessage } from './message.js';
import {
  type ListenOptions,
  ON_RULES,
  type OnOptions,
  RESPOND_RULES,
  type RespondOptions,
} from './subscriptions/options.js';
import type { Subscription } from './subscriptions/subscription.js';

const DISPATCHER = Symbol('dispatcher');

/** @internal What a messenger's channels are made with. `/testing` replaces it. */
export const NEW_CHANNEL = Symbol('new channel');

const channelsByParent = new WeakMap<Dispatcher, Channels<Messenger>>();

/** @internal */
export function dispatcherOf(messenger: Messenger): Dispatcher {
  const getDispatcher = messenger?.[DISPATCHER];
  if (getDispatcher === undefined) throw wrongValue('BAD_ARGUMENT', 'a Messenger', messenger);
  return getDispatcher();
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
  /** @internal A function, which a reactive proxy neither wraps nor breaks as it would a `#field`. */
  readonly [DISPATCHER]: () => Dispatcher;

  constructor(options?: MessengerOptions) {
    const dispatcher = new Dispatcher(options);
    this[DISPATCHER] = () => dispatcher;
  }

  /** Subscribes a listener's `onMsg`, `@handles` and `@responds` methods, under these classes only. */
  listen<T extends MessageFamilies>(
    types: T,
    listener: object,
    options?: ListenOptions<MessageOf<T>>,
  ): Subscription;
  /** Subscribes a listener to everything that it has a handler for. */
  listen(listener: object, options?: ListenOptions): Subscription;
  listen(...args: unknown[]): Subscription {
    const [first, second, third] = args;
    const hasTypes = Array.isArray(first) || (args.length > 1 && !couldBeListener(first));
    if (hasTypes) return listen(dispatcherOf(this), readClasses(first), second, third);
    return listen(dispatcherOf(this), undefined, first, second);
  }

  /** Ends all that an object listens to or owns. Returns false if there was nothing. */
  stopListening(listener: object): boolean;
  /** Undoes `listen(types, listener)`. Returns false if there was nothing to undo. */
  stopListening(types: MessageFamilies, listener: object): boolean;
  stopListening(...args: unknown[]): boolean {
    const [first, second] = args;
    if (args.length > 1) return stopListening(dispatcherOf(this), readClasses(first), second);
    return stopListening(dispatcherOf(this), undefined, first);
  }

  /** Subscribes a function to the messages that a type guard picks out. */
  on<T extends MessageFamilies, N extends MessageOf<T>>(
    types: T,
    handler: (message: N) => unknown,
    options: OnOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
  ): Subscription;
  /** Subscribes a function to these classes and their subclasses. */
  on<T extends MessageFamilies>(
    types: T,
    handler: (message: MessageOf<T>) => unknown,
    options?: OnOptions<MessageOf<T>>,
  ): Subscription;
  on(types: MessageFamilies, handler: object, options?: OnOptions): Subscription {
    return subscribe(dispatcherOf(this), {
      target: handler,
      classes: readClasses(types),
      options: readOptions('on', ON_RULES, options),
    });
  }

  /** Delivers a message now. Returns whether a handler ran or was scheduled. */
  send(message: Message): boolean {
    return send(this[DISPATCHER](), message);
  }

  /** Delivers a message and waits for its handlers, asynchronous and scheduled ones too. */
  sendAsync(message: Message, options?: SendAsyncOptions): Promise<boolean> {
    return sendAsync(dispatcherOf(this), message, options);
  }

  /** Keeps a message as the newest of its class, for `latest` and `replay`, and then sends it. */
  retain(message: Message): boolean {
    return sendInFull(dispatcherOf(this), message, 'retain');
  }

  /** The newest retained message of a class or its subclasses. */
  latest<M extends Message>(type: MessageFamily<M>): M | undefined {
    return dispatcherOf(this).retained.newestUnder(readClass(type)) as M | undefined;
  }

  /** Drops what is retained of a class and its subclasses. Returns false if there was nothing. */
  forget(type: MessageFamily): boolean {
    return dispatcherOf(this).retained.forgetUnder(readClass(type));
  }

  /** Answers requests of this class and its subclasses. */
  respond<T extends MessageFamily<RequestMessage<unknown>>>(
    type: T,
    responder: (request: MessageOf<T>) => ReplyOf<MessageOf<T>>,
    options?: RespondOptions<MessageOf<T>>,
  ): Subscription {
    return subscribe(dispatcherOf(this), {
      target: responder,
      classes: [checkIsRequest(readClass(type))],
      options: readOptions('respond', RESPOND_RULES, options as RespondOptions),
      responds: true,
    });
  }

  /** Asks the responder of the nearest class that has one. None, or several there, is an error. */
  request<R>(message: RequestMessage<R>): R {
    return request(dispatcherOf(this), message, 'request') as R;
  }

  /** Asks every responder, those of ancestors too, in delivery order. */
  requestAll<R>(message: RequestMessage<R>): R[] {
    return request(dispatcherOf(this), message, 'requestAll') as R[];
  }

  /** A separate messenger for this key, which ends with this one. An object key is held weakly. */
  channel(key: NonNullable<unknown>): Messenger {
    const parent = dispatcherOf(this);
    const channels = channelsByParent.get(parent) ?? new Channels(parent);
    channelsByParent.set(parent, channels);
    return channels.get(key, () => {
      const front = this[NEW_CHANNEL]();
      return { front, dispatcher: dispatcherOf(front) };
    });
  }

  /** Adds middleware around every way of sending. The oldest is outermost. */
  use(middleware: Middleware): Subscription {
    return use(dispatcherOf(this), middleware);
  }

  /** Ends all subscriptions and channels. Sending or subscribing afterwards is an error. */
  dispose(): void {
    dispatcherOf(this).dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  [NEW_CHANNEL](): Messenger {
    return new Messenger();
  }
}
