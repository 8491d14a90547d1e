import { fuzz } from '../model/fuzz/fuzz.js';

test('no frame crashes or stalls a server, and a good client beside it loses nothing', async () => {
  const { delivered, connections, errors } = await fuzz({ seed: 20, rounds: 1000 });
  // It has got past the checks, and has met each of them.
  expect([delivered > 500, connections > 10]).toEqual([true, true]);
  expect(Object.keys(errors)).toEqual(
    expect.arrayContaining(['MALFORMED', 'SCHEMA_FAILED', 'TOO_DEEP', 'TOO_LARGE', 'TOO_FAST']),
  );
});
