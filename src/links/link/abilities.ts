// What the package's own transports and a link know of each other, beyond the public `Transport`.
import { MessengerError } from '../../core/index.js';
import type { durableLinksOf } from '../durable/durable-links.js';
import type { ServedEnd } from '../transports/websocket/served-end.js';
import type { Catalog } from './catalog.js';
import type { Encoding, Format, Frame } from './frames.js';
import type { StoredAttempt } from './propagator.js';
import type { OpenTransport, TransportHost } from './transport.js';

export const DEFAULT_MAX_BYTES = 2 ** 20;

/** How long closing waits for any one thing. */
export const CLOSE_TIMEOUT = 5000;

/**
 * What a transport can do besides `send`. It is a field of what `open` returns. A wrapper may return
 * its own object, so the transport also passes its abilities to `LinkHost.offer`.
 */
export interface Abilities {
  readonly format: Format;
  readonly maxBytes?: number | undefined;
  /** The transport's own `send`. If the link gets a different one, a wrapper is in between. */
  readonly send?: OpenTransport['send'];
  /** Set if the links of one messenger can share the encoding of a message. */
  readonly sharing?: { sendShared(frame: Frame, encoding: Encoding): void };
  /** Sends a request. Its reply goes to `host.receive`. The result cancels it, if it is still queued. */
  readonly ask?: (request: Frame) => (() => void) | void;
  readonly state?: StateAbility;
  readonly durability?: Durability;
  /** Set if `serveClient` made the link. */
  readonly untrustedClient?: ServedEnd | undefined;
  /** Set on NATS and JetStream. */
  readonly subjectPrefix?: string;
  /** Set on those too. The transport brings it, so that a page with only ports does not ship it. */
  readonly durableLinksOf?: typeof durableLinksOf;
  /** Whether closing waits for the async handlers of what `host.receive` was given. */
  readonly waitsForHandlers?: boolean;
  /** The last call, once the requests that were in progress at `close` have been answered. */
  release?(): unknown;
}

/** A user's own transport is sent only what version 1 can carry. */
export const NO_ABILITIES: Abilities = {
  format: { isJson: false, hasTaggedValues: false, hasStackTraces: false },
};

export interface StateAbility {
  /** Whether the other side cannot be a server, so that state need not wait to learn that. */
  readonly isAmongPeers: boolean;
  /** State is not queued while this is false, since the two sides compare it when they connect. */
  readonly isOpen: boolean;
  /** How often `send` was called. Set where a change must not be dropped or overtaken. */
  readonly sendCalls?: number;
  sendState(frame: object, encoding?: Encoding): void;
}

export interface Durability {
  /** Without a consumer, the link receives nothing, whatever `incoming` says. */
  readonly consumer: string | undefined;
  /** Resolves once the message is stored. If a `wrapper` is given, the frame passes its `send`. */
  store(frame: Frame, message: object, wrapper: OpenTransport | undefined): Promise<void>;
}

/** Sends replies to the side that sent a request. */
export interface Replier {
  readonly format: Format;
  /** If other sides may answer too, a side without a responder stays silent. */
  readonly isOnlyAnswerer: boolean;
  send(reply: Frame): void;
}

/** Gets a stored message before its handlers do, and returns the current attempt. */
export type Prepare = (message: object) => StoredAttempt;

/** What became of a stored message. */
export type Outcome = 'handled' | 'unhandled' | 'not started' | Failure;

/** Why a stored message was not handled. It has been reported already. */
export interface Failure {
  readonly error: { readonly name: string; readonly message: string };
  /** What was thrown. */
  readonly cause: unknown;
  /** Whether another attempt would fail in the same way. */
  readonly isPermanent: boolean;
}

/** Whether the link or the server is at fault, and not the message. */
export function isFailureToStore(error: unknown): boolean {
  const codes: unknown[] = ['NOT_STORED', 'QUEUE_FULL', 'BRIDGE_CLOSED', 'STREAM_MISMATCH'];
  return codes.includes((error as MessengerError | undefined)?.code);
}

/** What the package's own transports know of the bridge besides. */
export interface LinkHost {
  /** The `type` of each family of requests that is sent out, and that is served. */
  readonly asks: readonly string[];
  readonly answers: readonly string[];
  /** The `type` of each listed class that is taken in. */
  readonly listed: readonly string[];
  /** Whether the user has given `retained`, even an empty one. */
  readonly hasRetainedOption: boolean;
  /** Whether the user has named families as `incoming`. */
  readonly hasIncomingOption: boolean;
  /** To be called before anything is started. It throws if the link needs more than this. */
  offer(abilities: Abilities): void;
  /** Serves an unchecked request. False if it is not for this link. It never throws. */
  serve(data: unknown, replier: Replier): boolean;
  /** Delivers an unchecked message, and resolves when its handlers have finished. */
  takeStored(data: unknown, prepare: Prepare): Promise<Outcome>;
  /** Fails the pending requests that `isAffected` selects. If there are none, reports the error. */
  failCalls(error: unknown, isAffected: (call: string, type: string) => boolean): void;
  /** Reports a failure that came after `send` had returned. */
  failOutgoing(error: unknown): void;
  isClosing(): boolean;
  /** Calls the messenger's `onWarning`. It never throws. */
  warn(warning: MessengerError): void;
  /** A connection has opened, perhaps to another process than the last. */
  connected(): void;
  /** The other side, or the connection, has gone for good. */
  end(): void;
}

export function checkAbilities(abilities: Abilities, catalog: Catalog): void {
  const problem = missingAbility(abilities, catalog);
  if (problem !== undefined) throw new MessengerError('BAD_OPTION', problem);
}

export function missingAbility({ ask, state }: Abilities, catalog: Catalog): string | undefined {
  if (catalog.asks.length + catalog.answers.length > 0 && ask === undefined)
    return 'This transport cannot carry requests. Leave out "asks" and "answers", or use a port, a WebSocket or NATS.';
  if (catalog.retained.length > 0 && state === undefined)
    return 'This transport cannot share "retained" state, since it does not tell when a side has joined or was away, as on NATS. Leave it out and ask for the state with a request, or use a port or a WebSocket.';
  return undefined;
}

/** For a transport whose wrapper has made a host of its own, without the `link` that serves requests. */
export function hostWasReplaced(need: string): MessengerError {
  const text = `${need} needs the host that bridge gave. In a wrapper, pass that on, or a copy made with { ...host }.`;
  return new MessengerError('BAD_ARGUMENT', text);
}

export function failOutgoing(host: TransportHost, error: unknown): void {
  if (host.link) host.link.failOutgoing(error);
  else host.fail(error);
}
