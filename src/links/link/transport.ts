import type { MessengerError } from '../../core/index.js';
import type { StoredAttempt } from './propagator.js';

/** A message as it crosses. docs/wire-format.md describes it. */
export interface Envelope {
  /** Marks the envelope as ours, and gives the version of the format. */
  readonly boo: 1;
  /** The names of the class's line, eldest first, escaped and joined by dots. */
  readonly type: string;
  /** The message's fields as checked, plain data. Encode or clone them before `send` returns. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** The messenger that sent it first. With `serial` and `via`, it keeps rings safe. */
  readonly origin?: number | undefined;
  /** Which of that messenger's sends it is. */
  readonly serial?: number | undefined;
  /** The messengers that have passed it on. */
  readonly via?: readonly number[] | undefined;
  /** W3C trace context, if the sender is instrumented. */
  readonly traceparent?: string | undefined;
  /** The vendors' part of that context. */
  readonly tracestate?: string | undefined;
}

/** Carries envelopes to other messengers, in order, and never back to the link that sent them. */
export interface Transport {
  /** The largest message, in either direction. Default 1 MiB. */
  readonly maxBytes?: number | undefined;
  /** @internal If so, what `open` returns has `ask`. */
  readonly carriesRequests?: boolean;
  /** @internal If so, what `open` returns has `sendState`. */
  readonly carriesState?: boolean;
  /** Called once by each `bridge`. Throwing refuses the bridge. */
  open(host: TransportHost): OpenTransport;
}

/** The bridge, as its transport sees it. */
export interface TransportHost {
  /** The `type` of each family that is taken in. None contains another; `''` is everything. */
  readonly incoming: readonly string[];
  /** The `type` of each family that is sent out. */
  readonly outgoing: readonly string[];
  /** @internal Missing where a user's transport has put a host of its own in between. */
  readonly link?: LinkHost;
  /** Takes whatever arrives, unchecked. It never throws, and ignores what is not an envelope. */
  receive(data: unknown): void;
  /** Reports a failure to receive to the bridge's `onError`. */
  fail(error: unknown): void;
}

/** A transport in use by one bridge. */
export interface OpenTransport {
  /** Settles once messages from the other side will be received. */
  readonly ready?: Promise<unknown> | undefined;
  /** @internal Without one, it is sent only what version 1 can carry. */
  readonly format?: Format;
  /** @internal Set if the other side is a served client. */
  readonly stranger?: Stranger;
  /** @internal On NATS, its subjects' prefix. */
  readonly place?: string;
  /** @internal A durable transport without one takes nothing in, whatever `incoming` says. */
  readonly consumer?: string | undefined;
  /** @internal Whether closing waits for the async handlers of what `host.receive` was given. */
  readonly waitsForHandlers?: boolean;
  /** What it throws goes to the bridge's `onError`. */
  send(envelope: Envelope): void;
  /** @internal Called in place of `send`, by a transport whose links can share one encoding. */
  sendShared?(frame: Frame, encoding: Encoding): void;
  /** @internal Says whether it went. It need not be held while the other side is away: they will meet again. */
  sendState?(frame: object, encoding?: Encoding): boolean;
  /** @internal Whether the other side cannot be a server, so that state need not wait to learn that. */
  readonly isAmongPeers?: boolean;
  /** @internal A durable transport has this, which is then called in place of `send`. */
  store?(frame: Frame, message: object): Promise<void>;
  /** @internal Its reply goes to `host.receive`. The result, if any, takes back a request that is still held. */
  ask?(request: Frame): (() => void) | void;
  /** Sends what is pending and stops receiving. */
  close(): unknown;
  /** @internal The last call, once the requests that were in progress at `close` have been answered. */
  release?(): unknown;
}

/** @internal Anything that crosses: an envelope of version 1, or one of version 2, which has a `kind`. */
export interface Frame extends Omit<Envelope, 'boo'> {
  readonly boo: 1 | 2;
  readonly kind?: 'message' | 'request' | 'reply' | 'failure' | 'nobody' | undefined;
  /** Set for JSON from NATS, which has no stand-ins whatever it looks like. */
  readonly isPlain?: boolean | undefined;
  /** Pairs a request with its replies. */
  readonly call?: string | undefined;
  /** On a message that was retained, where that is shared. Unchecked. */
  readonly stamp?: unknown;
  readonly turn?: unknown;
  readonly server?: unknown;
  /** What the fields hold that is transferred, and so is not copied or counted. */
  readonly moved?: readonly unknown[] | undefined;
}

/** @internal What the first transport to get a frame has made of it, for the others. */
export type Encoding = Once<{ readonly text: string }>;

/** @internal Work that many links need, and the first does. A failure is not tried again either. */
export class Once<T extends object> {
  private value: T | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;

  get(make: () => T): T {
    if (this.failure !== undefined) throw this.failure.error;
    try {
      return (this.value ??= make());
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}

/** @internal A served client, whose frames are held to limits. Those that count throw past one. */
export interface Stranger {
  /** Whether its trace context is a parent, and not just a link. */
  readonly isTraceTrusted: boolean;
  /** Counts work beyond the size of the frame that is being read, in messages. */
  count(effort: number): void;
  /** Counts that frame as waiting, until the result is called. */
  countWaiting(): () => void;
  /** The same, for a request in flight. */
  countRequest(): () => void;
  /** Counts what is sent to the client meanwhile, which it has asked for. It never throws. */
  countAnswer(answer: () => void): void;
  /** Tells the client why a frame was refused, and cuts it off if that was a limit. */
  refuse(error: unknown): void;
  /** The same for a request, whose asker has been told. */
  noteRefusal(error: unknown): void;
  /** It has sent a message of a class that is not taken in. */
  noteUnwanted(type: string): void;
}

/** @internal What values a transport carries. */
export interface Format {
  /** Whether only the values of JSON cross as they are. Otherwise all those of version 1 do. */
  readonly isJson: boolean;
  /** Whether other values may be written as stand-ins, in version 2. */
  readonly hasStandIns: boolean;
  readonly hasStackTraces: boolean;
  /** Whether it is a structured clone, which carries Blobs and shared memory. */
  readonly isClone?: boolean;
  /** Whether just one side reads it. A request from a messenger's only link then needs no ring numbers. */
  readonly hasOneReader?: boolean;
  // The user's functions, so what they give is unchecked.
  readonly transfer?: ((message: never) => unknown) | undefined;
  readonly transferReply?: ((reply: unknown, request: never) => unknown) | undefined;
}

/** @internal The way back to whoever sent a request. */
export interface Replier {
  readonly format: Format;
  /** If others may answer too, having no responder here is no news. */
  readonly isOnlyAnswerer: boolean;
  send(reply: Frame): void;
}

/** @internal Sees a stored message before its handlers do, and tells which attempt it is. */
export type Prepare = (message: object) => StoredAttempt;

/** @internal What became of a stored message. */
export type Ending = 'handled' | 'unhandled' | 'not started' | Failure;

/** @internal Why a stored message was not handled. It has been reported already. */
export interface Failure {
  readonly error: { readonly name: string; readonly message: string };
  /** What was thrown. */
  readonly cause: unknown;
  /** Whether another attempt would fail in the same way. */
  readonly isPermanent: boolean;
}

/** @internal What the package's own transports know of the bridge besides. */
export interface LinkHost {
  /** The `type` of each family of requests that is sent out, and that is served. */
  readonly asks: readonly string[];
  readonly answers: readonly string[];
  /** The `type` of each listed class that is taken in. */
  readonly listed: readonly string[];
  /** Whether the user has given `retained`, even an empty one. */
  readonly mindsState: boolean;
  /** Whether the user has named families as `incoming`. */
  readonly wantsIncoming: boolean;
  /** Takes an unchecked request, and says whether it was for this link. It never throws. */
  serve(data: unknown, replier: Replier): boolean;
  /** Takes an unchecked message, and resolves when its handlers have. */
  takeStored(data: unknown, prepare: Prepare): Promise<Ending>;
  /** Fails the requests that wait for a reply, if this says so. If none does, the error is reported. */
  failCalls(error: unknown, isAffected: (call: string, type: string) => boolean): void;
  /** Reports a failure to send that did not show at once. */
  failOutgoing(error: unknown): void;
  isClosing(): boolean;
  /** Gives it to the messenger's `onWarning`. It never throws. */
  warn(warning: MessengerError): void;
  /** A connection has opened, perhaps to another process than the last. */
  connected(): void;
  /** The other side, or the connection, has gone for good. */
  end(): void;
}

/** @internal */
export const DEFAULT_MAX_BYTES = 2 ** 20;

/** @internal How many objects a value may be inside of, the message included. */
export const MAX_NESTING = 64;

/** @internal How long closing waits for any one thing. */
export const CLOSE_TIMEOUT = 5000;

/** @internal Whether a `type` is in the family that another stands for. */
export function isWithin(type: string, family: string): boolean {
  return family === '' || `${type}.`.startsWith(`${family}.`);
}

/** @internal A `type` with its names as their classes have them. */
export function readable(type: string): string {
  return type.replace(/-([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** @internal The keys and indexes that lead to a value. */
export type Path = (string | number)[];

/** @internal Such as `order.items[1]`. A key is anybody's text, so an odd one is quoted. */
export function describePath(path: Path): string {
  const steps = path.map((step, index) => {
    if (typeof step === 'number') return `[${step}]`;
    if (!/^[\w$]{1,80}$/.test(step)) return `[${JSON.stringify(step.slice(0, 80))}]`;
    return index === 0 ? step : `.${step}`;
  });
  return steps.join('');
}

/** @internal Whether the link or the server is at fault, and not the message. */
export function isFailureToStore(error: unknown): boolean {
  const codes: unknown[] = ['NOT_STORED', 'QUEUE_FULL', 'BRIDGE_CLOSED', 'STREAM_MISMATCH'];
  return codes.includes((error as MessengerError | undefined)?.code);
}

/** @internal It has no `boo`, so a release that shares no state takes it for other traffic. */
export function isStateFrame(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && 'booState' in data;
}

/** @internal The answer of a side that has no responder. */
export function nobodyFor(call: string | undefined): Frame {
  return { boo: 2, kind: 'nobody', type: '', fields: {}, call };
}
