// One durable link on one connection.
import { jetstream } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import {
  CLOSE_TIMEOUT,
  type Frame,
  type OpenTransport,
  type TransportHost,
} from '../../bridge/transport.js';
import { MessengerError } from '../../errors/messenger-error.js';
import { Deferred, endsWithin } from '../../bridge/waiting.js';
import type { FullClient } from '../nats/client.js';
import { CBOR, Codec } from '../nats/codec.js';
import { Subjects } from '../nats/subjects.js';
import { gaveUp, watch } from '../nats/watch.js';
import { deadStreamOf, deadSubjectOf } from './letters.js';
import { Publisher } from './publisher.js';
import { Reader, type ReaderParts } from './reader.js';
import { ensureConsumer, ensureStream, managerOf } from './set-up.js';
import type { Settings } from './settings.js';

export class OpenJetStream implements OpenTransport {
  readonly ready: Promise<number>;
  readonly format = CBOR;
  private readonly parts: ReaderParts;
  private readonly publisher: Publisher;
  private readonly connectionClosed = new Deferred();
  private readonly stopWatching: () => void;
  private reader: Reader | undefined = undefined;
  private isClosing = false;

  constructor(connection: NatsConnection, host: TransportHost, settings: Settings) {
    const { prefix, maxBytes } = settings;
    const client = jetstream(connection);
    this.parts = {
      connection,
      client,
      host,
      settings,
      codec: new Codec(prefix, maxBytes),
      subjects: new Subjects(prefix),
    };
    this.ready = this.setUp();
    this.ready.catch(() => host.link!.end());
    this.publisher = new Publisher(client, this.ready);
    this.stopWatching = watch(connection as unknown as FullClient, {
      // A lost connection loses nothing here, and a denied publish rejects by itself.
      status() {},
      closed: (error) => {
        if (error) host.fail(gaveUp(error));
        this.connectionClosed.resolve();
        host.link!.end();
      },
    });
  }

  /** A bridge calls `store` instead. */
  readonly send = (frame: Frame): void => {
    this.store(frame).catch(this.parts.host.link!.failOutgoing);
  };

  readonly store = (frame: Frame): Promise<void> => {
    const { codec, subjects } = this.parts;
    return this.publisher.store(subjects.of(frame.type), codec.encode(frame, CBOR).data);
  };

  readonly close = async (): Promise<void> => {
    this.isClosing = true;
    await this.reader?.stop();
  };

  readonly release = async (): Promise<void> => {
    const { connection } = this.parts;
    try {
      await this.publisher.pending.idle;
      if (this.reader === undefined || connection.isClosed() || connection.isDraining()) return;
      const flushed = Promise.race([connection.flush(), this.connectionClosed.promise]);
      if (await endsWithin(CLOSE_TIMEOUT, flushed, () => 0)) return;
      const text = `The NATS server did not answer within ${CLOSE_TIMEOUT} ms, so messages that were handled may come again. Check the server.`;
      throw new MessengerError('TIMEOUT', text);
    } finally {
      this.stopWatching();
    }
  };

  /** Resolves with how long the stream remembers an id. */
  private async setUp(): Promise<number> {
    const { connection, client, host, settings, subjects } = this.parts;
    const { stream, consumer, maxAge } = settings;
    const manager = await managerOf(connection);
    const memoryOfIds = await ensureStream(manager, {
      name: stream,
      subject: subjects.ofFamily(''),
      maxAge,
    });
    if (consumer === undefined) return memoryOfIds;

    await ensureStream(manager, {
      name: deadStreamOf(stream),
      subject: deadSubjectOf(stream, '*'),
      maxAge: Infinity,
    });
    const ackWait = await ensureConsumer(manager, settings, host.incoming);
    const source = await client.consumers.get(stream, consumer);
    if (!this.isClosing) this.reader = new Reader(this.parts, source, ackWait);
    return memoryOfIds;
  }
}
