// A contestant's side of a race.

/** `run(rounds)` gives the number of deliveries that it made. */
export async function serveSlices(run, { deliveriesPerRound, sendsPerRound = 1, warmUpRounds }) {
  // The same count for everybody: warming by time alone would leave the slow ones' handlers cold.
  for (let i = 0; i < 30; i++) await run(warmUpRounds);
  let rounds = 1;
  process.on('message', async (milliseconds) => {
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
