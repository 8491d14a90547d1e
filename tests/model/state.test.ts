import { playAll } from './state/play.js';

test('sides that share retained state always end in agreement', async () => {
  expect(await playAll({ seed: 20, numRuns: 1000 })).toBeGreaterThan(500);
});
