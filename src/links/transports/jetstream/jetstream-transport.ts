import type { NatsConnection } from '@nats-io/nats-core';
import { hostWasReplaced } from '../../link/abilities.js';
import type { Transport } from '../../link/transport.js';
import { checkClient, type NatsClient } from '../nats/client.js';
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
      if (host.link === undefined) throw hostWasReplaced('A durable transport');
      return new OpenJetStream(connection as NatsConnection, host, settings);
    },
  };
}
