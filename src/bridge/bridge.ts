/// <reference lib="esnext.disposable" preserve="true" />
import { FUNCTION, readOptions, type Rule } from '../errors/options.js';
import { isFunction, isObject, wrongValue } from '../errors/values.js';
import type { Message, MessageTypes, Messenger, MessengerError } from '../index.js';
import { ensureSymbol } from '../runtime/symbols.js';
import { dispatcherOf } from '../seam.js';
import { Catalog } from './catalog.js';
import { type Arrival, instantiate, seal, unseal } from './envelope.js';
import { Inbox } from './inbox.js';
import { Origin } from './origin.js';
import { checkSchema } from './schema.js';
import { DEFAULT_MAX_BYTES, type Transport } from './transport.js';
import { asWarning, lostNames } from './warnings.js';

ensureSymbol('asyncDispose');

/** Where a bridge's error came from. */
export interface BridgeErrorContext {
  readonly direction: 'incoming' | 'outgoing';
  /** Undefined if the failure came before there was a message. */
  readonly message: Message | undefined;
}

/** The options of `bridge`. */
export interface BridgeOptions {
  /** The classes that may cross, with their subclasses. Only these are ever created. */
  types: MessageTypes;
  /** The families that are sent out. Default: all of `types`. It may be empty. */
  outgoing?: MessageTypes | undefined;
  /** The families that are taken in. Default: all of `types`. It may be empty. */
  incoming?: MessageTypes | undefined;
  /** Gets whatever fails, and the link carries on. Default: the messenger's `onWarning`. */
  onError?: ((error: unknown, context: BridgeErrorContext) => void) | undefined;
}

/** An open bridge. It also closes when its messenger is disposed. */
export interface Link {
  /** Resolves once messages from the other side will be received. */
  readonly ready: Promise<void>;
  /** Sends what is pending and stops. The port or connection stays open: it is yours. */
  close(): Promise<void>;
  /** Closes at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void>;
}

const TYPES: Rule = { expected: 'a message class, or an array of them', accepts: isObject };

/**
 * Joins a messenger to those at the other end of a transport. Bridges must not form a ring.
 *
 * @example
 * const link = bridge(hermes, portTransport(worker), { types: [BallKicked, BallInGoal] });
 */
export function bridge(messenger: Messenger, transport: Transport, options: BridgeOptions): Link {
  const dispatcher = dispatcherOf(messenger);
  if (!isFunction(transport?.open)) {
    throw wrongValue(
      'BAD_ARGUMENT',
      'a transport',
      transport,
      'Use portTransport or natsTransport.',
    );
  }
  const rules = { types: TYPES, outgoing: TYPES, incoming: TYPES, onError: FUNCTION };
  const { types, outgoing, incoming, onError } = readOptions('bridge', rules, options);
  if (!types) throw wrongValue('BAD_OPTION', 'the classes that may cross as "types"', types);
  const catalog = new Catalog(types, outgoing, incoming);
  catalog.listed.forEach(checkSchema);
  const warn = (warning: MessengerError): void => dispatcher.warnings.give(warning);
  lostNames(catalog.listed).forEach((warning) => warn(warning));
  dispatcher.checkOpen();

  const report = (error: unknown, direction: 'incoming' | 'outgoing', message?: Message): void => {
    try {
      if (onError) onError(error, { direction, message });
      else warn(asWarning(error));
    } catch (thrown) {
      // Thrown on, it would end the process or the connection's reader.
      console.warn(thrown, error);
    }
  };
  const reportIncoming = (error: unknown): void => report(error, 'incoming');

  const self = Symbol();
  let delivering = 0;
  let closing: Promise<void> | undefined;
  const inbox = new Inbox((arrival: Arrival) => {
    const message = instantiate(arrival);
    // For good, so that not even a handler that sends it on later can echo it.
    new Origin(message, self);
    delivering++;
    try {
      if (!dispatcher.isDisposed) messenger.send(message);
    } catch (error) {
      report(error, 'incoming', message);
    }
    delivering--;
  }, reportIncoming);

  const maxBytes = transport.maxBytes ?? DEFAULT_MAX_BYTES;
  const open = transport.open({
    incoming: catalog.incoming.map((info) => catalog.pathOf(info)),
    outgoing: catalog.outgoing.map((info) => catalog.pathOf(info)),
    fail: reportIncoming,
    receive(data) {
      try {
        const arrival = unseal(data, catalog, maxBytes);
        if (arrival) inbox.add(arrival);
      } catch (error) {
        reportIncoming(error);
      }
    },
  });

  const sendOut = (message: Message): void => {
    try {
      open.send(seal(message, catalog, maxBytes));
    } catch (error) {
      report(error, 'outgoing', message);
    }
  };
  const shutDown = async (): Promise<void> => {
    try {
      await inbox.idle;
      await open.close();
    } finally {
      await inbox.idle;
      forwarding?.unsubscribe();
      dispatcher.disposers.delete(closeWithMessenger);
    }
  };
  const close = (): Promise<void> => (closing ??= shutDown());
  const closeWithMessenger = (): void => {
    if (!closing) close().catch((error) => report(error, 'outgoing'));
  };
  dispatcher.disposers.add(closeWithMessenger);
  const outgoingTypes = catalog.outgoing.map((info) => info.type);
  const forwarding =
    outgoingTypes.length === 0
      ? undefined
      : messenger.on(outgoingTypes, sendOut, {
          // First, so that a message leaves before any that its handlers send.
          priority: Infinity,
          // While closing, only the answers to what is still being taken in go out.
          filter: (message) => !Origin.is(message, self) && (!closing || delivering > 0),
        });

  const ready = Promise.resolve(open.ready).then(() => {});
  ready.catch(reportIncoming);
  return { ready, close, [Symbol.asyncDispose]: close };
}
