import {
  DEFAULT_MAX_BYTES,
  isWithin,
  type Transport,
  type TransportHost,
} from '../../bridge/transport.js';
import { MessengerError } from '../../errors/messenger-error.js';
import { COUNT, readOptions, type Rule } from '../../errors/options.js';
import { isFunction, wrongValue } from '../../errors/values.js';
import { decode, encode } from './codec.js';

/** The part of the official client's `NatsConnection` that the transport uses. */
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

/** The options of `natsTransport`. */
export interface NatsTransportOptions {
  /** The start of every subject. Default `boo`. */
  prefix?: string | undefined;
  /** A queue group: each message goes to just one of the processes that name it. */
  queue?: string | undefined;
  /** The largest encoded message, in either direction. Default 1 MiB. */
  maxBytes?: number | undefined;
}

const NAME: Rule = {
  expected: 'at most 200 letters, digits, "_" and "-", in parts joined by dots',
  accepts: (value) =>
    typeof value === 'string' && value.length <= 200 && /^[\w-]+(\.[\w-]+)*$/.test(value),
};

/** Carries messages over NATS. The class hierarchy becomes the subject hierarchy. */
export function natsTransport(connection: NatsClient, options?: NatsTransportOptions): Transport {
  if (![connection?.publish, connection?.subscribe].every(isFunction)) {
    throw wrongValue(
      'BAD_ARGUMENT',
      'a NATS connection',
      connection,
      'Pass the awaited result of connect().',
    );
  }
  const rules = { prefix: NAME, queue: NAME, maxBytes: COUNT };
  const {
    prefix = 'boo',
    queue,
    maxBytes = DEFAULT_MAX_BYTES,
  } = readOptions('natsTransport', rules, options);
  // A last token of its own lets `Ball.>` match Ball itself as well as its subclasses.
  const subject = (type: string, last: '_' | '>'): string =>
    `${prefix}.${type && `${type}.`}${last}`;

  return {
    maxBytes,
    open(host) {
      if (queue) checkOneWay(host);
      // The server echoes to the publisher's connection, which other links may share.
      const from = Math.random();

      // Runs of one class are usual, and making a string costs more than comparing one.
      const subjectOf = keepingLast((type) => subject(type, '_'));
      // The subject alone gives the class, so that the server's permissions hold for classes too.
      const typeOf = keepingLast((at) =>
        at.endsWith('._') ? at.slice(prefix.length + 1, -2) : undefined,
      );

      const receive = (at: string, data: Uint8Array): void => {
        const [boo, sender, fields] = decode(data, maxBytes, at);
        if (sender !== from) host.receive({ boo, type: typeOf(at), fields });
      };
      const subscriptions = host.incoming.map((type) =>
        connection.subscribe(subject(type, '>'), {
          ...(queue && { queue }),
          callback(error, message) {
            try {
              if (error) host.fail(error);
              else receive(message.subject, message.data);
            } catch (thrown) {
              host.fail(thrown);
            }
          },
        }),
      );

      return {
        ready: connection.flush(),
        send: (envelope) =>
          connection.publish(subjectOf(envelope.type), encode(envelope, from, maxBytes)),
        async close(): Promise<void> {
          if (connection.isClosed() || connection.isDraining()) return;
          try {
            // Draining handles what the server has already given to this member of a queue.
            await Promise.all(subscriptions.map((each) => each.isClosed() || each.drain()));
            await connection.flush();
          } finally {
            for (const each of subscriptions) each.unsubscribe();
          }
        },
      };
    },
  };
}

function keepingLast<T>(compute: (text: string) => T): (text: string) => T {
  let last: [string, T] | undefined;
  return (text) => (last?.[0] === text ? last : (last = [text, compute(text)]))[1];
}

function checkOneWay({ incoming, outgoing }: TransportHost): void {
  const both = incoming.find((a) => outgoing.some((b) => isWithin(a, b) || isWithin(b, a)));
  if (both !== undefined) {
    throw new MessengerError(
      'BAD_OPTION',
      `With "queue", ${both || 'Message'} cannot go both in and out: its sender would handle it, and so might another member. Separate "incoming" from "outgoing".`,
    );
  }
}
