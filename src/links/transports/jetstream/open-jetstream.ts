// One durable link on one connection.
// This import is first, so that where both are missing, the error names the client and not cbor-x.
import '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { MessengerError, withCause } from '../../../core/errors.js';
import type { Message } from '../../../core/index.js';
import { Deferred, endsWithin, Jobs } from '../../../extras/waiting.js';
import { durableLinksOf } from '../../durable/durable-links.js';
import { type Abilities, CLOSE_TIMEOUT, type Durability } from '../../link/abilities.js';
import { type Frame, messageKeyOf, readable } from '../../link/frames.js';
import type { Envelope, OpenTransport, TransportHost } from '../../link/transport.js';
import type { FullClient } from '../nats/client.js';
import { CBOR, Codec } from '../nats/codec.js';
import { checkOneWay, Subjects } from '../nats/subjects.js';
import { gaveUp, waitForServer, watch } from '../nats/watch.js';
import { findDeletion, watchConsumerConfig } from './monitoring.js';
import { Publisher } from './publisher.js';
import { Reader } from './reader.js';
import { isTransient } from './server.js';
import { type SetUp, setUp } from './set-up.js';
import type { Settings } from './settings.js';

export class OpenJetStream implements OpenTransport, Durability {
  readonly ready: Promise<SetUp>;
  readonly abilities: Abilities;
  readonly consumer: string | undefined;
  private readonly codec: Codec;
  private readonly subjects: Subjects;
  private readonly publisher: Publisher;
  private readonly connectionClosed = new Deferred();
  private readonly stopWatching: () => void;
  /** The frames that a wrapper has been given, and has not passed on yet. */
  private readonly inWrapper = new Map<string, (frame: Frame) => void>();
  /** The messages that a wrapper was given, until they are stored. Closing waits for them. */
  private readonly wrapped = new Jobs();
  private found: SetUp | undefined = undefined;
  private reader: Reader | undefined = undefined;
  private stopWatchingConfig: (() => void) | undefined = undefined;
  private checking: Promise<void> | undefined = undefined;
  /** `deleted` once a stream or the consumer is gone from the server, which no retry can fix. */
  private state: 'open' | 'closing' | 'released' | 'deleted' = 'open';

  constructor(
    private readonly connection: NatsConnection,
    private readonly host: TransportHost,
    private readonly settings: Settings,
  ) {
    const { prefix, maxBytes, consumer } = settings;
    const { send, release } = this;
    this.abilities = {
      format: CBOR,
      maxBytes,
      send,
      release,
      durability: this,
      subjectPrefix: prefix,
      durableLinksOf,
    };
    host.link!.offer(this.abilities);
    checkDirections(host, settings);
    this.consumer = consumer;
    this.codec = new Codec(prefix, maxBytes);
    this.subjects = new Subjects(prefix);
    this.ready = setUp({ connection, host, settings, mayRetry: this.mayRetry }).then(this.start);
    this.ready.catch(() => host.link!.end());
    this.publisher = new Publisher(settings, this.ready, this.shouldRetry);
    this.stopWatching = watch(connection as unknown as FullClient, {
      // A lost connection loses nothing here, and a denied publish rejects by itself.
      status: (status) => this.reader?.noteStatus(status),
      closed: (error) => {
        if (error) host.fail(gaveUp(error));
        this.connectionClosed.resolve();
        host.link!.end();
      },
    });
  }

  /** Only a wrapper calls this. */
  readonly send = (frame: Frame): void => {
    const resume = this.inWrapper.get(messageKeyOf(frame));
    this.inWrapper.delete(messageKeyOf(frame));
    if (resume !== undefined) resume(frame);
    else this.publish(frame, frame.fields).catch(this.host.link!.failOutgoing);
  };

  store(frame: Frame, message: object, wrapper: OpenTransport | undefined): Promise<void> {
    return wrapper ? this.storeThrough(wrapper, frame, message) : this.publish(frame, message);
  }

  /** The wrapper may change the frame, or pass it on later. */
  private async storeThrough(wrapper: OpenTransport, frame: Frame, message: object): Promise<void> {
    const stored = new Deferred();
    const key = messageKeyOf(frame);
    const publish = async (passed: Frame): Promise<void> => this.publish(passed, message);
    this.inWrapper.set(key, (passed) => stored.resolve(publish(passed)));
    this.wrapped.start();
    try {
      wrapper.send(frame as Envelope);
      if (this.inWrapper.has(key)) await endsWithin(CLOSE_TIMEOUT, stored.promise);
      if (!this.inWrapper.has(key)) return await stored.promise;
    } finally {
      this.inWrapper.delete(key);
      this.wrapped.end();
    }
    const text = `A wrapper's send did not pass ${readable(frame.type)} on within ${CLOSE_TIMEOUT} ms, so it was not stored. To leave messages out, give bridge a "filter".`;
    throw new MessengerError('NOT_STORED', text);
  }

  private publish(frame: Frame, message: object): Promise<void> {
    const { data } = this.codec.encode(frame, CBOR);
    return this.publisher.store(message as Message, this.subjects.of(frame.type), data, frame);
  }

  readonly close = async (): Promise<void> => {
    if (this.state === 'open') this.state = 'closing';
    this.stopWatchingConfig?.();
    await this.reader?.stop();
  };

  readonly release = async (): Promise<void> => {
    const { connection } = this;
    try {
      await this.wrapped.idle;
      await this.publisher.pending.idle;
      if (this.reader === undefined || connection.isClosed() || connection.isDraining()) return;
      const texts = { risk: 'messages that were handled may come again', fix: 'Check the server' };
      await waitForServer(connection.flush(), this.connectionClosed.promise, () => 0, texts);
    } finally {
      if (this.state === 'closing') this.state = 'released';
      this.stopWatching();
    }
  };

  private readonly start = (found: SetUp): SetUp => {
    const { host, settings, codec, subjects, shouldRetry, checkExistence, fail } = this;
    const { server, stream, consumer } = found;
    this.found = found;
    if (consumer === undefined || this.state !== 'open') return found;
    const own = { host, link: host.link!, settings, codec, subjects, stream };
    this.reader = new Reader({ ...server, ...consumer, ...own, shouldRetry, checkExistence, fail });
    this.stopWatchingConfig = watchConsumerConfig(this.reader);
    return found;
  };

  private readonly shouldRetry = (error: unknown): boolean => isTransient(error) && this.mayRetry();

  /** A deleted stream looks like a server that does not answer, so each retry also checks for that. */
  private readonly mayRetry = (): boolean => {
    if (this.state === 'open') this.checkExistence().catch(() => {});
    if (this.state === 'released') return this.publisher.pending.count > 0;
    return this.state !== 'deleted';
  };

  private readonly checkExistence = async (): Promise<void> => {
    if (this.found === undefined) return;
    await (this.checking ??= findDeletion(this.found, this.settings)
      .then((reason) => reason && this.endFor(reason))
      .finally(() => (this.checking = undefined)));
  };

  private endFor(reason: MessengerError): void {
    if (this.state !== 'open') return;
    this.state = 'deleted';
    this.host.fail(reason);
    this.host.link!.end();
  }

  private readonly fail = (what: string, cause: unknown): void => {
    const text = `${what} failed for the consumer ${this.settings.consumer}, and will be tried again: ${(cause as Error).message}. Check the server.`;
    this.host.fail(withCause(new MessengerError('BRIDGE_FAILED', text), cause));
  };
}

function checkDirections(host: TransportHost, settings: Settings): void {
  if (settings.consumer !== undefined) {
    checkOneWay(host, 'consumer');
    if (host.incoming.length === 0) {
      throw new MessengerError(
        'BAD_OPTION',
        '"consumer" has nothing to read, since "incoming" is empty. Leave it out.',
      );
    }
  } else if (host.outgoing.length === 0) {
    throw new MessengerError(
      'BAD_OPTION',
      'This link neither sends nor receives. Give it a "consumer" to receive.',
    );
  } else if (host.link!.hasIncomingOption) {
    const text = 'This link has "incoming", but receives nothing. Give it a "consumer".';
    host.link!.warn(new MessengerError('BAD_OPTION', text));
  }
}
