import { COUNT, oneOf, readOptions, type Rules } from '../../../core/checks.js';
import { DEFAULT_MAX_BYTES } from '../../link/abilities.js';
import type { Transport } from '../../link/transport.js';
import { checkClient, type NatsClient } from './client.js';
import { CBOR, JSON_FORMAT } from './codec.js';
import { OpenNats } from './open-nats.js';
import { checkOneWay, NAME } from './subjects.js';

/** The options of `natsTransport`. */
export interface NatsTransportOptions {
  /** The start of every subject. Default `boo`. */
  prefix?: string | undefined;
  /** A queue group: each message or request goes to just one of the processes that name it. */
  queue?: string | undefined;
  /** The largest encoded message, in either direction. Default 1 MiB. */
  maxBytes?: number | undefined;
  /** What it sends. It always reads both. Default `'cbor'`. */
  encoding?: 'cbor' | 'json' | undefined;
}

const RULES: Rules = {
  prefix: NAME,
  queue: NAME,
  maxBytes: COUNT,
  encoding: oneOf('cbor', 'json'),
};

/** Carries messages over NATS. The class hierarchy becomes the subject hierarchy. */
export function natsTransport(connection: NatsClient, options?: NatsTransportOptions): Transport {
  checkClient(connection);
  const {
    prefix = 'boo',
    queue,
    maxBytes = DEFAULT_MAX_BYTES,
    encoding,
  } = readOptions('natsTransport', RULES, options);
  const format = encoding === 'json' ? JSON_FORMAT : CBOR;
  return {
    maxBytes,
    open(host) {
      if (queue) checkOneWay(host, 'queue');
      return new OpenNats(connection, host, { prefix, queue, maxBytes, format });
    },
  };
}
