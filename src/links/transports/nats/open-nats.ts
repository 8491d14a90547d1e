// One link on a NATS connection: publishes and receives its messages, requests and replies.
import { MessengerError } from '../../../core/index.js';
import { Deferred } from '../../../extras/waiting.js';
import { durableLinksOf } from '../../durable/durable-links.js';
import { type Abilities, failOutgoing } from '../../link/abilities.js';
import { failureFrame, type Format, type Frame } from '../../link/frames.js';
import type { OpenTransport, TransportHost } from '../../link/transport.js';
import {
  type FullClient,
  maxPayloadOf,
  type NatsClient,
  type NatsMessage,
  type NatsStatus,
} from './client.js';
import { Codec, JSON_FORMAT, type Payload } from './codec.js';
import { Outbox } from './outbox.js';
import { Subjects } from './subjects.js';
import { traceHeadersFor } from './trace-headers.js';
import { gaveUp, isConnectionDown, waitForServer, watch } from './watch.js';

export interface NatsSettings {
  readonly prefix: string;
  readonly queue: string | undefined;
  readonly maxBytes: number;
  readonly format: Format;
}

/** Outside `<prefix>.>`: there a stream would answer, and any subscriber hide "no responders". */
const REQUESTS = '_ASK';

export class OpenNats implements OpenTransport {
  readonly ready: Promise<void>;
  readonly abilities: Abilities;
  private readonly codec: Codec;
  private readonly messages: Subjects;
  private readonly requests: Subjects;
  /** A reply's subject is this and its call. */
  private readonly inbox: string;
  private readonly outbox: Outbox;
  private readonly subscriptions: ReturnType<NatsClient['subscribe']>[] = [];
  private readonly connectionClosed = new Deferred();
  private reconnected = new Deferred();
  private readonly stopWatching: () => void;
  private refusal: Error | undefined = undefined;
  /** Lets the link recognise a denied publish as its own reply. */
  private lastReplySubject: string | undefined = undefined;
  private received = 0;
  private isReady = false;
  /** False if closing has failed, so that `release` does not wait for the server again. */
  private isConfirmed = true;

  constructor(
    private readonly client: FullClient,
    private readonly host: TransportHost,
    private readonly settings: NatsSettings,
  ) {
    const { prefix, queue, maxBytes, format } = settings;
    const { send, ask, release } = this;
    this.abilities = {
      format,
      maxBytes,
      send,
      release,
      ask,
      subjectPrefix: prefix,
      durableLinksOf,
      waitsForHandlers: true,
    };
    host.link?.offer(this.abilities);
    this.codec = new Codec(prefix, maxBytes);
    this.messages = new Subjects(prefix);
    this.requests = new Subjects(`${REQUESTS}.${prefix}`);
    this.inbox = `${client.options?.inboxPrefix ?? '_INBOX'}.${Math.random().toString(36).slice(2)}.`;
    this.outbox = new Outbox(client, this.failOutgoing);

    for (const type of host.incoming)
      this.subscribe(this.messages.ofFamily(type), queue, this.takeMessage);
    for (const type of host.link?.answers ?? [])
      this.subscribe(this.requests.ofFamily(type), queue, this.takeRequest);
    if (host.link?.asks.length) this.subscribe(`${this.inbox}*`, undefined, this.takeReply);
    this.stopWatching = watch(client, { status: this.onStatus, closed: this.onClosed });
    this.ready = this.reachServer().then(() => {
      this.isReady = true;
      if (this.refusal !== undefined) throw this.refusal;
      if (client.isClosed?.())
        throw new MessengerError(
          'BRIDGE_CLOSED',
          'The connection closed before the link was ready. Await link.ready first.',
        );
    });
  }

  readonly send = (frame: Frame): void => {
    const { data, headers } = this.encode(frame);
    this.outbox.send({ subject: this.messages.of(frame.type), data, headers });
  };

  readonly ask = (request: Frame): (() => void) | void => {
    const payload = this.encode(request);
    return this.outbox.send({
      ...payload,
      subject: this.requests.of(request.type),
      reply: this.inbox + request.call,
    });
  };

  readonly close = async (): Promise<void> => {
    if (this.isGone) return;
    this.isConfirmed = false;
    try {
      // Draining handles what the server has already given to this member of a queue.
      const drains = this.subscriptions.map((each) => each.isClosed() || each.drain());
      await this.waitFor(Promise.all(drains).then(() => this.outbox.confirm()));
      this.isConfirmed = true;
    } finally {
      for (const each of this.subscriptions) each.unsubscribe();
    }
  };

  readonly release = async (): Promise<void> => {
    try {
      if (this.isConfirmed && !this.isGone && !this.outbox.isEmpty)
        await this.waitFor(this.outbox.confirm());
    } finally {
      this.stopWatching();
      this.outbox.stop();
    }
  };

  private encode(frame: Frame): Payload {
    const payload = this.codec.encode(frame, this.settings.format);
    const ofTrace = traceHeadersFor(frame, payload.data, maxPayloadOf(this.client));
    return ofTrace ? { ...payload, headers: { ...payload.headers, ...ofTrace } } : payload;
  }

  /** Only a flush that fails shows that the connection was down before the link was made. */
  private async reachServer(): Promise<void> {
    const isReached = this.client.flush().then(
      () => true,
      (error: Error) => {
        if (!isConnectionDown(error)) throw error;
        this.outbox.disconnected();
        return false;
      },
    );
    if ((await this.waitFor(isReached)) !== false) return this.outbox.noteReached();
    await Promise.race([this.reconnected.promise, this.connectionClosed.promise]);
    if (!this.isGone) await this.reachServer();
  }

  private get isGone(): boolean {
    return this.client.isClosed() || this.client.isDraining();
  }

  private waitFor<T>(work: Promise<T>): Promise<T | void> {
    const texts = { risk: 'messages may be lost', fix: 'Check the server and the network' };
    return waitForServer(work, this.connectionClosed.promise, () => this.received, texts);
  }

  private subscribe(
    subject: string,
    queue: string | undefined,
    take: (message: NatsMessage) => void,
  ): void {
    const callback = (error: Error | null, message: NatsMessage): void => {
      this.received++;
      try {
        if (!error) take(message);
        else if (this.isReady || this.refusal !== undefined) throw error;
        else this.refusal = error;
      } catch (thrown) {
        this.host.fail(thrown);
      }
    };
    this.subscriptions.push(
      this.client.subscribe(subject, queue ? { queue, callback } : { callback }),
    );
  }

  private readonly takeMessage = (message: NatsMessage): void => {
    const { frame, isOwn, isForOtherPrefix } = this.codec.decode(message, 'message');
    frame['type'] = this.messages.typeIn(message.subject);
    if (!isOwn && !isForOtherPrefix) this.host.receive(frame);
  };

  private readonly takeRequest = (message: NatsMessage): void => {
    const { subject, reply } = message;
    if (!reply)
      throw new MessengerError(
        'MALFORMED',
        `The request on ${subject} has no reply subject. Send it as a request.`,
      );
    const replyIn =
      (format: Format) =>
      (frame: Frame): void => {
        this.lastReplySubject = reply;
        this.outbox.send({ ...this.codec.encode(frame, format), subject: reply });
      };
    let decoded;
    try {
      decoded = this.codec.decode(message, 'request');
    } catch (error) {
      const { name, code, message: text } = error as MessengerError;
      replyIn(JSON_FORMAT)(failureFrame({ name, code, message: text }));
      throw error;
    }
    const { frame, format, isForOtherPrefix } = decoded;
    if (isForOtherPrefix) return;
    const request = { ...frame, type: this.requests.typeIn(subject), call: '' };
    // In a queue group, the server has given it to nobody else.
    this.host.link!.serve(request, {
      format,
      isOnlyAnswerer: this.settings.queue !== undefined,
      send: replyIn(format),
    });
  };

  private readonly takeReply = (message: NatsMessage): void => {
    const call = message.subject.slice(this.inbox.length);
    try {
      const { frame } = this.codec.decode(message, 'reply');
      if (!['reply', 'failure', 'nobody'].includes(frame['kind'] as string) || frame['boo'] !== 2) {
        throw new MessengerError(
          'MALFORMED',
          'Something else came in place of a reply. Check who answers.',
        );
      }
      this.host.receive({ ...frame, type: '', call });
    } catch (error) {
      this.host.link!.failCalls(error, (each) => each === call);
    }
  };

  private readonly onStatus = ({ type, error }: NatsStatus): void => {
    if (type === 'reconnect') {
      this.outbox.reconnected();
      this.reconnected.resolve();
      this.reconnected = new Deferred();
    }
    if (type === 'error' && error !== undefined) this.onServerError(error);
    if (type !== 'disconnect') return;
    this.outbox.disconnected();
    const text =
      'The NATS connection was lost, or dropped as a slow consumer. Messages on their way, and those that others send until it is back, are lost.';
    this.host.fail(new MessengerError('BRIDGE_FAILED', text));
  };

  /** A denied subscription has come to its callback already. */
  private onServerError(error: NonNullable<NatsStatus['error']>): void {
    const { operation, subject = '' } = error;
    const { link, outgoing } = this.host;
    if (operation === undefined) return this.host.fail(error);
    if (operation !== 'publish') return;
    if (this.requests.isOf(subject, link?.asks ?? [])) {
      link!.failCalls(error, (_, type) => this.requests.of(type) === subject);
    } else if (this.messages.isOf(subject, outgoing) || subject === this.lastReplySubject) {
      this.failOutgoing(error);
    }
  }

  private readonly onClosed = (error: Error | void): void => {
    if (error) this.host.fail(gaveUp(error));
    if (this.outbox.heldCount > 0) {
      const text = `The connection closed while it was down, so ${this.outbox.heldCount} held messages were not sent.`;
      this.failOutgoing(new MessengerError('BRIDGE_CLOSED', text));
    }
    this.outbox.stop();
    this.connectionClosed.resolve();
    this.host.link?.end();
  };

  private readonly failOutgoing = (error: unknown): void => failOutgoing(this.host, error);
}
