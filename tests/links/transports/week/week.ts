// An ordinary week. The seed chooses the order of its days, the victims, the pauses and the classes.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { eventually, openSite } from './site.js';

const WORKERS = 3;
/** Milliseconds between messages. A day that ends early sends the rest of its share at once. */
const PACE = 8;
const MOST_UNANSWERED = 200;
/** A cluster of 2.9 has now and then repeated a few. Were a hand-over an attempt, it would be hundreds. */
const MOST_CALM_REPEATS = 0.002;

/** Returns the figures of the week, and in `faults` whatever broke a promise. */
export async function liveAWeek(seed, messages) {
  const site = await openSite();
  try {
    return await live(site, seed, messages);
  } finally {
    await site.close();
  }
}

async function live(site, seed, messages) {
  const numbers = fc.sample(fc.nat(), { seed, numRuns: 2 * messages + 1000, unbiased: true });
  const below = (limit) => numbers.pop() % limit;
  const pick = (choices) => choices[below(choices.length)];
  const pause = () => sleep(200 + below(600));

  let version = ['Order'];
  let onSale = version;
  const startWorker = () =>
    site.start('worker', { consumer: 'orders', takes: version, closesSenderFirst: below(2) === 0 });
  const [shop, , ...workers] = await Promise.all([
    site.start('shop'),
    site.start('worker', { consumer: 'receipts', takes: ['Receipt'] }),
    ...Array.from({ length: WORKERS }, startWorker),
  ]);

  async function replace(index, signal = 'SIGTERM') {
    await pause();
    await site.stop(workers[index], signal);
    workers[index] = await startWorker();
  }

  /** The shop sells the class as soon as one worker knows it. */
  async function deploy(name, count = WORKERS) {
    version = [...version, name];
    for (let index = 0; index < count; index++) {
      await replace(index);
      onSale = version;
    }
  }

  async function rollBack() {
    const before = version;
    await deploy('Express', 2);
    version = before;
    for (const index of [0, 1]) await replace(index);
    await sleep(500);
    onSale = version;
  }

  async function restart(signal) {
    for (let times = 0; times < 6; times++) await replace(below(WORKERS), signal);
  }

  async function stopLeader(consumer?) {
    await pause();
    const { leader } = (await site.infoOf(consumer)).cluster;
    await site.cluster.stop(leader, pick(['SIGKILL', 'SIGINT']));
    // This one starts during the election.
    await replace(below(WORKERS), 'SIGKILL');
    await site.infoOf(consumer);
    await pause();
    await site.cluster.start(leader);
  }

  const days = [
    { name: 'a new subclass', isCalm: true, live: () => deploy('Gift') },
    { name: 'a new family', isCalm: true, live: () => deploy('Refund') },
    { name: 'clean restarts', isCalm: true, live: () => restart('SIGTERM') },
    { name: 'a roll-back', isCalm: true, live: rollBack },
    { name: 'kills', live: () => restart('SIGKILL') },
    { name: "the stream's leader stops", live: () => stopLeader() },
    { name: "the consumer's leader stops", live: () => stopLeader('orders') },
  ];
  const week = [];
  while (days.length > 0) week.push(...days.splice(below(days.length), 1));

  const dayOf = [];
  let answered = 0;
  shop.on('message', () => answered++);
  for (const [index, day] of week.entries()) {
    const last = Math.round((messages * (index + 1)) / week.length);
    let isOver = false;
    const selling = async () => {
      while (dayOf.length < last) {
        await eventually('the shop', () => dayOf.length - answered < MOST_UNANSWERED);
        shop.send({ n: dayOf.length, name: pick(onSale) });
        dayOf.push(day);
        if (!isOver) await sleep(PACE);
      }
    };
    await Promise.all([selling(), day.live().finally(() => (isOver = true))]);
    await eventually('the shop', () => answered === last);
    await site.settle();
  }
  return {
    days: week.map(({ name }) => name),
    ...audit(site.entries(), await site.letters(), dayOf),
  };
}

function audit(entries, letters, dayOf) {
  const stored = entries.filter(({ event }) => event === 'stored');
  const handled = entries.filter(({ event }) => event === 'handled');
  const runs = new Map();
  for (const run of handled) {
    const key = `${run.consumer} ${run.n}`;
    runs.set(key, [...(runs.get(key) ?? []), run]);
  }

  const faults = [];
  const calmRepeats = [];
  for (const { n, name } of stored) {
    const fault = (text) => faults.push(`${name} ${n}, during ${dayOf[n].name}: ${text}`);
    const [orders = [], receipts = []] = [runs.get(`orders ${n}`), runs.get(`receipts ${n}`)];
    const letter = letters.find((each) => each.n === n);
    if (letter && name !== 'Express') fault(`is a dead letter. ${letter.why}`);
    if (!letter && orders.length === 0) fault('was lost');
    if (orders.length > 0 && receipts.length === 0) fault('its receipt was lost');
    if (orders.some((run) => run.as !== name)) fault('was handled as another class');
    const isRepeated = [orders, receipts].some((each) => each.length > 1 || each[0]?.attempt > 1);
    if (dayOf[n].isCalm && isRepeated) calmRepeats.push([...orders, ...receipts]);
  }
  if (calmRepeats.length > stored.length * MOST_CALM_REPEATS)
    faults.push(`${calmRepeats.length} messages came again or lost an attempt on calm days`);
  const classes = [...new Set(handled.map((run) => run.as))].sort();
  const repeats = handled.length - runs.size;
  return { stored: stored.length, letters: letters.length, repeats, calmRepeats, classes, faults };
}
