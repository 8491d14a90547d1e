import type { Abilities, LinkHost } from './abilities.js';

/** A message as it crosses. docs/wire-format.md describes it. */
export interface Envelope {
  /** Marks the envelope as ours, and gives the version of the format. */
  readonly boo: 1;
  /** The names in the class's ancestry, base class first, escaped and joined by dots. */
  readonly type: string;
  /** The message's fields as checked, plain data. Encode or clone them before `send` returns. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** The messenger that sent it first. With `serial` and `via`, it stops loops and duplicates. */
  readonly origin?: number | undefined;
  /** The number of this send, counted by the `origin` messenger. */
  readonly serial?: number | undefined;
  /** The messengers that have relayed it. */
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
  /** Called once by each `bridge`. Throwing refuses the bridge. */
  open(host: TransportHost): OpenTransport;
}

/** The bridge, as its transport sees it. */
export interface TransportHost {
  /** The `type` of each family that is received. None contains another; `''` is everything. */
  readonly incoming: readonly string[];
  /** The `type` of each family that is sent out. */
  readonly outgoing: readonly string[];
  /** @internal Missing where a user's transport has put a host of its own in between. */
  readonly link?: LinkHost;
  /** Call it with whatever arrives, unchecked. It never throws, and ignores what is not an envelope. */
  receive(data: unknown): void;
  /** Reports a failure to receive to the bridge's `onError`. */
  fail(error: unknown): void;
}

/** A transport in use by one bridge. */
export interface OpenTransport {
  /** Settles once messages from the other side will be received. */
  readonly ready?: Promise<unknown> | undefined;
  /** @internal Set by the package's own transports. */
  readonly abilities?: Abilities;
  /** If this throws, the error goes to the bridge's `onError`. */
  send(envelope: Envelope): void;
  /** Sends what is pending and stops receiving. */
  close(): unknown;
}
