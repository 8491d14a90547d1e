// The frames that cross a link. See docs/wire-format.md.
import type { Envelope } from './transport.js';

/** Anything that crosses: an envelope of version 1, or one of version 2, which has a `kind`. */
export interface Frame extends Omit<Envelope, 'boo'> {
  readonly boo: 1 | 2;
  readonly kind?: 'message' | 'request' | 'reply' | 'failure' | 'nobody' | undefined;
  /** Set for JSON from NATS, which has no tagged values, even if it has a `$boo` key. */
  readonly isPlain?: boolean | undefined;
  /** Pairs a request with its replies. */
  readonly call?: string | undefined;
  /** On a retained message, if the link shares that state. Unchecked. */
  readonly stamp?: unknown;
  readonly turn?: unknown;
  readonly server?: unknown;
  /** The transfer list. Its values are not copied, and do not count toward `maxBytes`. */
  readonly moved?: readonly unknown[] | undefined;
}

/** The encoded frame. The first transport makes it, and the others reuse it. */
export type Encoding = Once<{ readonly text: string }>;

/** A lazy value that many links share. It also remembers a failure. */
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

/** A state frame has no `boo`, so a side that shares no state ignores it as other traffic. */
export function isStateFrame(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && 'booState' in data;
}

/** The answer of a side that has no responder. */
export function noResponderFrame(call: string | undefined): Frame {
  return { boo: 2, kind: 'nobody', type: '', fields: {}, call };
}

export function failureFrame(fields: Frame['fields'], call?: string): Frame {
  return { boo: 2, kind: 'failure', type: '', fields, call };
}

/** What values a transport carries. */
export interface Format {
  /** Whether only the values of JSON cross as they are. Otherwise all those of version 1 do. */
  readonly isJson: boolean;
  /** Whether other values may be written as tagged values, in version 2. */
  readonly hasTaggedValues: boolean;
  readonly hasStackTraces: boolean;
  /** Whether it is a structured clone, which carries Blobs and shared memory. */
  readonly isClone?: boolean;
  /** Whether just one side reads it. Then a request from a messenger's only link needs no id. */
  readonly hasOneReader?: boolean;
  // The user's functions, so what they give is unchecked.
  readonly transfer?: ((message: never) => unknown) | undefined;
  readonly transferReply?: ((reply: unknown, request: never) => unknown) | undefined;
}

/** Whether a wire `type` is `family`, or a subclass of it. */
export function isWithin(type: string, family: string): boolean {
  return family === '' || `${type}.`.startsWith(`${family}.`);
}

/** A wire `type` with its class names unescaped. */
export function readable(type: string): string {
  return type.replace(/-([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** The message id as a key for a Map. */
export function messageKeyOf({ origin, serial }: Frame): string {
  return `${origin} ${serial}`;
}
