// The parts of the NATS client that the transports use.
import { isFunction, wrongValue } from '../../../core/checks.js';
import { DEFAULT_MAX_BYTES } from '../../link/abilities.js';

/** The part of the official client's `NatsConnection` that the transport needs. */
export interface NatsClient {
  publish(subject: string, payload: Uint8Array): void;
  subscribe(
    subject: string,
    options: {
      queue?: string;
      callback(error: Error | null, message: { subject: string; data: Uint8Array }): void;
    },
  ): { drain(): Promise<void>; unsubscribe(): void; isClosed(): boolean };
  flush(): Promise<void>;
  isClosed(): boolean;
  isDraining(): boolean;
}

/** @internal A message, as the official client gives it. */
export interface NatsMessage {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly reply?: string | undefined;
  readonly headers?: NatsHeaders | undefined;
}

/** @internal */
export interface NatsHeaders {
  readonly code: number;
  get(name: string): string;
  keys(): string[];
  values(name: string): string[];
}

/** @internal */
export interface NatsStatus {
  readonly type: string;
  readonly error?: Error & { operation?: string; subject?: string };
}

/** @internal The other members that are used. A substitute for the client may lack some. */
export interface FullClient extends NatsClient {
  readonly options?: { readonly inboxPrefix?: string };
  readonly info?: { readonly max_payload: number } | undefined;
  publish(
    subject: string,
    payload: Uint8Array,
    options?: { reply?: string | undefined; headers?: unknown },
  ): void;
  status?(): AsyncIterable<NatsStatus>;
  closed?(): Promise<Error | void>;
}

/** @internal A message that is ready to publish. */
export interface Outgoing {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly reply?: string;
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

/** @internal */
export function checkClient(connection: NatsClient): void {
  if (isFunction(connection?.publish) && isFunction(connection.subscribe)) return;
  throw wrongValue(
    'BAD_ARGUMENT',
    'a NATS connection',
    connection,
    'Pass the awaited result of connect().',
  );
}

/** @internal For payload and headers together. While disconnected, the server's default. */
export function maxPayloadOf({ info }: Pick<FullClient, 'info'>): number {
  return info?.max_payload ?? DEFAULT_MAX_BYTES;
}

/** @internal */
export function publish(client: FullClient, { subject, data, reply, headers }: Outgoing): void {
  if (reply === undefined && headers === undefined) return client.publish(subject, data);
  client.publish(subject, data, { reply, headers: headers && encodable(headers) });
}

/** All that the client asks of headers. Its own class is in a package that this does not depend on. */
function encodable(headers: Readonly<Record<string, string>>): { encode(): Uint8Array } {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return { encode: () => new TextEncoder().encode(`NATS/1.0\r\n${lines.join('')}\r\n`) };
}
