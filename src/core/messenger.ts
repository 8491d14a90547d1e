// `Messenger` checks its arguments, and hands each call to the file of that feature.
import { channelOf } from './channels.js';
import { isFunction, readOptions, refuseOptions, wrongValue } from './checks.js';
import { checkIsRequest, findClass, readClass, readClasses } from './classes/arguments.js';
import type {
  MessageFamilies,
  MessageFamily,
  MessageOf,
  ReplyOf,
} from './classes/message-types.js';
import { Dispatcher } from './dispatcher.js';
import { activeSubscriber } from './invoke.js';
import { couldBeListener, listen, stopListening } from './listeners/listen.js';
import { CHECK_METHODS } from './listeners/unknown-methods.js';
import type { Message, RequestMessage } from './message.js';
import { request, requestAll, requestAsync } from './request.js';
import { forget, retain } from './retained.js';
import { routeOfClass } from './routing/routes.js';
import { send } from './send.js';
import { sendAsync } from './send-async.js';
import {
  type ListenOptions,
  type Narrowing,
  ON_RULES,
  type OnOptions,
  RESPOND_RULES,
  type RespondOptions,
} from './subscriptions/options.js';
import { off, subscribe, wrap } from './subscriptions/subscribe.js';
import type { Subscription } from './subscriptions/subscription.js';
import type {
  Interceptor,
  MessengerOptions,
  Middleware,
  RequestAsyncOptions,
  SendAsyncOptions,
  UseOptions,
} from './types.js';

const DISPATCHER = Symbol();

/** @internal What a messenger's channels are made with. `/testing` replaces it. */
export const NEW_CHANNEL = Symbol();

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

  /** Changes the options that are named, for its channels too. `undefined` restores a default. */
  configure(options: MessengerOptions): void {
    const dispatcher = dispatcherOf(this);
    if (options === undefined) throw wrongValue('BAD_OPTION', 'the options to change', options);
    dispatcher.checkOpen();
    dispatcher.settings.configure(options);
    dispatcher.settings.messages?.[CHECK_METHODS](dispatcher);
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
    const [first, second, third] = args;
    refuseOptions('stopListening', third);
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

  /** Undoes `on` and `respond` for these classes. Returns false if there was nothing to undo. */
  off(types: MessageFamilies, handlerOrOwner: object): boolean;
  off(types: MessageFamilies, handlerOrOwner: object, options?: unknown): boolean {
    refuseOptions('off', options);
    return off(dispatcherOf(this), readClasses(types), handlerOrOwner);
  }

  /** Whether an active handler or responder would be offered this class. Filters are not asked. */
  hasListeners(type: MessageFamily): boolean;
  hasListeners(type: MessageFamily, options?: unknown): boolean {
    refuseOptions('hasListeners', options);
    const dispatcher = dispatcherOf(this);
    const info = readClass(type);
    return !dispatcher.isDisposed && routeOfClass(dispatcher, info).steps.some(activeSubscriber);
  }

  /** Delivers a message now. Returns whether a handler ran or was scheduled. */
  send(message: Message): boolean;
  send(message: Message, options?: unknown): boolean {
    if (options !== undefined) refuseOptions('send', options, 'Use sendAsync.');
    return send(this[DISPATCHER](), message);
  }

  /** Delivers a message and waits for its handlers, asynchronous and scheduled ones too. */
  sendAsync(message: Message, options?: SendAsyncOptions): Promise<boolean> {
    return sendAsync(dispatcherOf(this), message, options);
  }

  /** Keeps a message as the newest of its class, for `latest` and `replay`, and then sends it. */
  retain(message: Message): boolean;
  retain(message: Message, options?: unknown): boolean {
    refuseOptions('retain', options);
    return retain(dispatcherOf(this), message);
  }

  /** The newest retained message of a class or its subclasses. */
  latest<M extends Message>(type: MessageFamily<M>): M | undefined;
  latest(type: MessageFamily, options?: unknown): Message | undefined {
    refuseOptions('latest', options);
    return dispatcherOf(this).retained.newestUnder(readClass(type));
  }

  /** Drops what is retained of a class and its subclasses. Returns false if there was nothing. */
  forget(type: MessageFamily): boolean;
  forget(type: MessageFamily, options?: unknown): boolean {
    refuseOptions('forget', options);
    return forget(dispatcherOf(this), readClass(type));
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
  request<R>(message: RequestMessage<R>): R;
  request(message: Message, options?: unknown): unknown {
    refuseOptions('request', options, 'Use requestAsync.');
    return request(dispatcherOf(this), message);
  }

  /** Asks as `request` does, but waits for middleware and for the reply. */
  requestAsync<R>(message: RequestMessage<R>, options?: RequestAsyncOptions): Promise<Awaited<R>> {
    return requestAsync(dispatcherOf(this), message, options) as Promise<Awaited<R>>;
  }

  /** Asks every responder, those of ancestors too, in delivery order. */
  requestAll<R>(message: RequestMessage<R>): R[];
  requestAll(message: Message, options?: unknown): unknown[] {
    refuseOptions('requestAll', options, 'Only requestAsync has a signal and a timeout.');
    return requestAll(dispatcherOf(this), message);
  }

  /**
   * Stands between these requests and their responders. The oldest is outermost.
   *
   * @example
   * messenger.intercept(GetPrice, (request, next) => cache.get(request.item) ?? next());
   */
  intercept<T extends MessageFamily<RequestMessage<unknown>>>(
    type: T,
    interceptor: Interceptor<MessageOf<T>>,
    options?: UseOptions,
  ): Subscription {
    const classes = [checkIsRequest(readClass(type))];
    return wrap(dispatcherOf(this), 'intercept', classes, interceptor, options);
  }

  /** A separate messenger for this key, which ends with this one. An object key is held weakly. */
  channel(key: NonNullable<unknown>): Messenger;
  channel(key: NonNullable<unknown>, options?: unknown): Messenger {
    refuseOptions('channel', options, 'Call configure on the channel.');
    return channelOf(dispatcherOf(this), key, () => this[NEW_CHANNEL](), dispatcherOf);
  }

  /** Adds middleware around every way of sending these classes. The oldest is outermost. */
  use<T extends MessageFamilies>(
    types: T,
    middleware: Middleware<MessageOf<T>>,
    options?: UseOptions,
  ): Subscription;
  /** Adds middleware around every way of sending any message. The oldest is outermost. */
  use(middleware: Middleware, options?: UseOptions): Subscription;
  use(...args: unknown[]): Subscription {
    const [first, second, third] = args;
    const hasTypes = Array.isArray(first) || findClass(first) !== undefined || isFunction(second);
    if (hasTypes) return wrap(dispatcherOf(this), 'use', readClasses(first), second, third);
    return wrap(dispatcherOf(this), 'use', undefined, first, second);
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
