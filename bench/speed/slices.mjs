// A contestant's side of a race.

const SLICES_WITH_COLLECTION = 3;

/**
 * Moves what the set-up made to the old generation, as in a program that has run for a while. A job that
 * allocates nothing would otherwise be timed with whatever young objects its loading happened to leave.
 */
function promoteSurvivors() {
  globalThis.gc({ type: 'minor' });
  globalThis.gc({ type: 'minor' });
}

/** `run(rounds)` gives the number of deliveries that it made. */
export async function serveSlices(run, { deliveriesPerRound, sendsPerRound = 1, warmUpRounds }) {
  // The same count for everybody: warming by time alone would leave the slow ones' handlers cold.
  for (let i = 0; i < 30; i++) await run(warmUpRounds);
  let rounds = 1;
  let slices = 0;
  process.on('message', async (milliseconds) => {
    if (slices++ < SLICES_WITH_COLLECTION) promoteSurvivors();
    const started = performance.now();
    const deliveries = await run(rounds);
    const elapsed = performance.now() - started;
    if (deliveries !== rounds * deliveriesPerRound) {
      throw new Error(
        `${process.argv.slice(2).join(', ')}: made ${deliveries} deliveries of ${rounds * deliveriesPerRound}`,
      );
    }
    process.send((elapsed * 1e6) / (rounds * sendsPerRound));
    rounds = Math.ceil(rounds * Math.min(milliseconds / elapsed, 8));
  });
  process.send('ready');
}
