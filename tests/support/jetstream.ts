import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deadLetters } from 'boo-messenger/jetstream';
import { useNats } from './nats.js';

/** As `useNats`, with JetStream on, and a store that outlives a restart. */
export function useJetStream() {
  const stores = [];
  afterAll(() => stores.forEach((store) => rmSync(store, { recursive: true })));
  return useNats(() => {
    stores.push(mkdtempSync(join(tmpdir(), 'boo-store-')));
    return { args: ['-js', '-sd', stores.at(-1)] };
  });
}

export async function lettersOf(connection, consumer) {
  const letters = [];
  for await (const letter of deadLetters(connection, { consumer })) letters.push(letter);
  return letters;
}
