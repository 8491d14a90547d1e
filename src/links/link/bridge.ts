/// <reference lib="esnext.disposable" preserve="true" />
import {
  FUNCTION,
  isFunction,
  readOptions,
  type Rules,
  TYPES,
  wrongValue,
} from '../../core/checks.js';
import { coreOf } from '../../core/extension.js';
import type { Message, MessageFamilies, Messenger } from '../../core/index.js';
import { ensureSymbol } from '../../core/runtime.js';
import { DEFAULT_MAX_BYTES } from './abilities.js';
import { Catalog } from './catalog.js';
import { checkSchema } from './inbox.js';
import { LinkParts } from './link-parts.js';
import { OpenLink } from './open-link.js';
import type { Transport } from './transport.js';
import { warnOfLostNames, warnOfUnlistedBases } from './warnings.js';

ensureSymbol('asyncDispose');

/** Where a bridge's error came from. */
export interface BridgeErrorContext {
  readonly direction: 'incoming' | 'outgoing';
  /** Undefined if the failure was not about one message, or came before there was one. */
  readonly message: Message | undefined;
}

/** The options of `bridge`. */
export interface BridgeOptions {
  /** The classes that may cross, with their subclasses. Only these are ever created. */
  types: MessageFamilies;
  /** The families that are sent out. Default: all of `types` but `asks` and `answers`. It may be empty. */
  outgoing?: MessageFamilies | undefined;
  /** The families that are received, with the same default. */
  incoming?: MessageFamilies | undefined;
  /** The requests that `requestAsync` sends out when no responder here takes them. Default: none. */
  asks?: MessageFamilies | undefined;
  /** The requests that this side serves. Default: none. */
  answers?: MessageFamilies | undefined;
  /** The families whose retained state is shared, in the directions that they cross. Default: none. */
  retained?: MessageFamilies | undefined;
  /** Which outgoing messages, requests and state this link carries: those of one room, or one user. */
  filter?: ((message: Message) => boolean) | undefined;
  /** Who is at the other end, as the application knows it. `peerOf` gives it for what arrives. */
  peer?: unknown;
  /** Gets every error, and the link stays open. Default: the messenger's `onWarning`. */
  onError?: ((error: unknown, context: BridgeErrorContext) => void) | undefined;
}

/** An open bridge. It also closes when its messenger is disposed, or the other side has gone. */
export interface Link {
  /** Resolves once messages from the other side will be received. */
  readonly ready: Promise<void>;
  /** Resolves when the link has ended, for whatever reason. */
  readonly closed: Promise<void>;
  /** Sends what is pending and stops. It does not close the port or the connection. */
  close(): Promise<void>;
  /** Closes at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** @internal */
export const BRIDGE_RULES: Rules = {
  types: TYPES,
  outgoing: TYPES,
  incoming: TYPES,
  asks: TYPES,
  answers: TYPES,
  retained: TYPES,
  filter: FUNCTION,
  peer: { expected: 'anything', accepts: () => true },
  onError: FUNCTION,
};

/**
 * Joins a messenger to those at the other end of a transport.
 *
 * @example
 * const link = bridge(hermes, portTransport(worker), { types: [BallKicked, GetScore], asks: GetScore });
 */
export function bridge(messenger: Messenger, transport: Transport, given: BridgeOptions): Link {
  const core = coreOf(messenger);
  if (!isFunction(transport?.open)) {
    throw wrongValue(
      'BAD_ARGUMENT',
      'a transport',
      transport,
      'Use portTransport, webSocketTransport or natsTransport.',
    );
  }
  const options = readOptions('bridge', BRIDGE_RULES, given);
  if (!options.types)
    throw wrongValue('BAD_OPTION', 'the classes that may cross as "types"', options.types);
  const catalog = new Catalog(options);
  catalog.listed.forEach(checkSchema);
  warnOfUnlistedBases(core.warnings, catalog.listed);
  warnOfLostNames(core.warnings, catalog.listed);
  core.checkOpen();

  const parts = new LinkParts(messenger, catalog, options, transport.maxBytes ?? DEFAULT_MAX_BYTES);
  const { ready, closed, close } = new OpenLink(parts, transport);
  return { ready: ready.promise, closed: closed.promise, close, [Symbol.asyncDispose]: close };
}
