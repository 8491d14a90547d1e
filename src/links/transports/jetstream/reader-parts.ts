import type { ConsumerConfig } from '@nats-io/jetstream';
import type { LinkHost } from '../../link/abilities.js';
import type { TransportHost } from '../../link/transport.js';
import type { Codec } from '../nats/codec.js';
import type { Subjects } from '../nats/subjects.js';
import type { Notes } from './notes.js';
import type { Server } from './server.js';
import type { Settings } from './settings.js';

/** What set-up has found out about the stream. */
export interface StreamFacts {
  /** Tells it from a stream of the same name elsewhere. */
  readonly identity: string;
  /** How long it remembers an id. */
  readonly memoryOfIds: number;
  readonly maxAge: number;
  /** Payload and headers together. */
  readonly maxMessageSize: number;
}

/** What the parts of one consuming link have in common. */
export interface ReaderParts extends Server {
  readonly host: TransportHost;
  readonly link: LinkHost;
  readonly settings: Settings;
  readonly codec: Codec;
  readonly subjects: Subjects;
  readonly stream: StreamFacts;
  readonly config: ConsumerConfig;
  /** Undefined where the server does not let this process keep them. */
  readonly notes: Notes | undefined;
  shouldRetry(error: unknown): boolean;
  /** Ends the link if what it reads was deleted. It rejects if the server does not say. */
  checkExistence(): Promise<void>;
  /** Reports a failure that the link outlives. `what` is such as "Reading". */
  fail(what: string, cause: unknown): void;
}
