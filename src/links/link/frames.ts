// What crosses a link. docs/wire-format.md describes it.
import type { Envelope } from './transport.js';

/** Anything that crosses: an envelope of version 1, or one of version 2, which has a `kind`. */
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

/** What the first transport to get a frame has made of it, for the others. */
export type Encoding = Once<{ readonly text: string }>;

/** Work that many links need, and the first does. A failure is not tried again either. */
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

/** It has no `boo`, so a release that shares no state takes it for other traffic. */
export function isStateFrame(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && 'booState' in data;
}

/** The answer of a side that has no responder. */
export function nobodyFor(call: string | undefined): Frame {
  return { boo: 2, kind: 'nobody', type: '', fields: {}, call };
}

export function failureFrame(fields: Frame['fields'], call?: string): Frame {
  return { boo: 2, kind: 'failure', type: '', fields, call };
}

/** What values a transport carries. */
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

/** Whether a `type` is in the family that another stands for. */
export function isWithin(type: string, family: string): boolean {
  return family === '' || `${type}.`.startsWith(`${family}.`);
}

/** A `type` with its names as their classes have them. */
export function readable(type: string): string {
  return type.replace(/-([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** Tells one send from every other. */
export function messageIdOf({ origin, serial }: Frame): string {
  return `${origin} ${serial}`;
}
