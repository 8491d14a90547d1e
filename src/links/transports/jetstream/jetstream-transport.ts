// First, so that where both are missing, the error names the client and not cbor-x.
import '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { MessengerError } from '../../../core/index.js';
import type { Transport } from '../../link/transport.js';
import { checkClient, type NatsClient } from '../nats/client.js';
import { checkOneWay } from '../nats/subjects.js';
import { OpenJetStream } from './open-jetstream.js';
import { type JetStreamTransportOptions, readSettings } from './settings.js';

/**
 * Stores messages in a JetStream stream, and delivers each to a consumer at least once.
 *
 * @example
 * bridge(hermes, jetStreamTransport(connection, { consumer: 'billing' }), { types: Ordered, outgoing: [] });
 */
export function jetStreamTransport(
  connection: NatsClient,
  options?: JetStreamTransportOptions,
): Transport {
  checkClient(connection);
  const settings = readSettings(options);
  return {
    maxBytes: settings.maxBytes,
    open(host) {
      if (host.link === undefined) {
        throw new MessengerError(
          'BAD_ARGUMENT',
          'A durable transport needs the very host that bridge gave. Pass that on.',
        );
      }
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
      } else if (host.link.wantsIncoming) {
        const text = 'This link has "incoming", but receives nothing. Give it a "consumer".';
        host.link.warn(new MessengerError('BAD_OPTION', text));
      }
      return new OpenJetStream(connection as NatsConnection, host, settings);
    },
  };
}
