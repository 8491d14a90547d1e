import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { bridge } from 'boo-messenger/bridge';
import { deadLetters, deliveryOf, jetStreamTransport } from 'boo-messenger/jetstream';
import { BallKicked, BallMessage, Whistle } from './fixtures.js';
import { useNats } from './nats.js';
import { Data, peer } from './wire.js';

export const types = [BallMessage, BallKicked, Whistle, Data];

/** As `useNats`, with JetStream on, and a store that outlives a restart. */
export function useJetStream(config?) {
  const stores = [];
  afterAll(() => stores.forEach((store) => rmSync(store, { recursive: true })));
  return useNats(() => {
    stores.push(mkdtempSync(join(tmpdir(), 'boo-store-')));
    return { args: ['-js', '-sd', stores.at(-1)], config };
  });
}

/** A server and a connection for each test, with makers of links on it. */
export function useLinks(config?) {
  const nats = useJetStream(config);
  const js = { connection: undefined, manager: undefined };
  beforeEach(async () => {
    js.connection = await nats.connected({ reconnectTimeWait: 20, maxReconnectAttempts: -1 });
    js.manager = await jetstreamManager(js.connection);
  });

  const sender = (options?, more?) =>
    peer(jetStreamTransport(js.connection, options), { types, ...more });
  const reader = (options?, more?) =>
    sender({ consumer: 'readers', retryDelay: 20, ...options }, { outgoing: [], ...more });

  /** One more link for a messenger that `sender` or `reader` has made. */
  const secondLink = ({ messenger, errors }, options, more, connection = js.connection) =>
    bridge(messenger, jetStreamTransport(connection, options), {
      types,
      onError: (error) => errors.push(error),
      ...more,
    });

  /** Stores messages, where anything else stands for a kick by that player. */
  async function store(...messages) {
    const { messenger, link } = sender();
    for (const each of messages)
      await messenger.sendAsync(typeof each === 'object' ? each : new BallKicked(each));
    await link.close();
  }

  const storedCount = async (stream = 'boo') =>
    (await js.manager.streams.info(stream)).state.messages;

  /** Waits until the consumer has nothing left. */
  async function drained(consumer = 'readers') {
    for (let tries = 0; tries < 2400; tries++) {
      const info = await js.manager.consumers.info('boo', consumer);
      if (info.num_pending === 0 && info.num_ack_pending === 0) return;
      await sleep(25);
    }
    throw new Error(`${consumer} never caught up.`);
  }

  const letters = (consumer = 'readers') => lettersOf(js.connection, consumer);
  return { nats, js, sender, reader, secondLink, store, storedCount, drained, letters };
}

export async function lettersOf(connection, consumer) {
  const letters = [];
  for await (const letter of deadLetters(connection, { consumer })) letters.push(letter);
  return letters;
}

export const playersOf = ({ heard }) => heard.map(({ player }) => player);
export const attemptsOf = ({ heard }) => heard.map((message) => deliveryOf(message)?.attempt);
export const codesOf = ({ errors }) => errors.map(({ code, message }) => code ?? message);
export const warningsOf = ({ warnings }) => warnings.map(({ code }) => code);
export const upTo = (count) => Array.from({ length: count }, (_, index) => index);
