// Allocation, heap and scaling. Each measurement runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { GCProfiler } from 'node:v8';
import { Message, Messenger } from 'boo-messenger';
import { jit } from 'boo-messenger/jit';
import { hardware, median, printTable, rounded } from './figures.mjs';

class Ball extends Message {}
class Kick extends Ball {}
class Other extends Message {}
let deliveries = 0;
const count = () => void deliveries++;
class Referee {
  onMsgKick() {
    count();
  }
}
class Bystander {
  onMsgOther() {}
}

const times = (length, make) => Array.from({ length }, make);
function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
function timed(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}
function busyMessenger(prepare = (messenger) => messenger) {
  const messenger = prepare(new Messenger());
  for (const type of [Kick, Ball, Message]) messenger.on(type, count);
  messenger.listen(new Referee());
  return messenger;
}
function sendMany(messenger, message, sends) {
  const before = deliveries;
  for (let i = 0; i < sends; i++) messenger.send(message);
  if (deliveries - before !== sends * 4) throw new Error('Deliveries were lost.');
}

function bytesPerSend(prepare) {
  const [messenger, message, sends] = [busyMessenger(prepare), new Kick(), 5_000_000];
  for (let i = 0; i < 20; i++) sendMany(messenger, message, 100_000);
  const [profiler, before] = [new GCProfiler(), heapUsed()];
  profiler.start();
  sendMany(messenger, message, sends);
  const grown = process.memoryUsage().heapUsed - before;
  const used = (moment) => moment.heapStatistics.usedHeapSize;
  const freed = profiler
    .stop()
    .statistics.reduce((sum, each) => sum + used(each.beforeGC) - used(each.afterGC), 0);
  return `${((grown + freed) / sends).toFixed(2)} bytes`;
}

/** The user's own functions and objects exist beforehand. The route is included. */
function heapPerSubscription(make, subscribe) {
  const [messenger, targets] = [new Messenger(), times(100_000, make)];
  const before = heapUsed();
  for (const target of targets) subscribe(messenger, target);
  messenger.send(new Kick());
  const bytes = (heapUsed() - before) / targets.length;
  messenger.dispose();
  return `${Math.round(bytes)} bytes`;
}

function crowdedAgainstEmpty() {
  const [empty, crowded, message] = [busyMessenger(), busyMessenger(), new Kick()];
  for (let i = 0; i < 50_000; i++) {
    crowded.on(i % 2 ? Other : class extends Other {}, count);
    crowded.listen(new Bystander());
  }
  const slice = (messenger) => timed(() => sendMany(messenger, message, 200_000));
  return `${median(times(61, () => slice(crowded) / slice(empty))).toFixed(2)} x`;
}

function lifeCycle(size) {
  const [messenger, listeners] = [new Messenger(), times(size, () => new Referee())];
  globalThis.gc();
  return timed(() => {
    for (const listener of listeners) messenger.listen(listener);
    messenger.send(new Kick());
    for (const listener of listeners) messenger.stopListening(listener);
  });
}

const measurements = {
  'Allocated by a plain send of a reused message': () => bytesPerSend(),
  'The same with jit': () => bytesPerSend(jit),
  'The same with one middleware': () =>
    bytesPerSend((messenger) => messenger.use((_, next) => next()) && messenger),
  'Heap for each `on`': () =>
    heapPerSubscription(
      () => () => {},
      (messenger, handler) => messenger.on(Kick, handler),
    ),
  'Heap for each `listen(type, listener)`': () =>
    heapPerSubscription(
      () => new Referee(),
      (messenger, each) => messenger.listen(Ball, each),
    ),
  'Heap for each `listen(listener)`': () =>
    heapPerSubscription(
      () => new Referee(),
      (messenger, each) => messenger.listen(each),
    ),
  'A send beside 100,000 unrelated subscriptions, against none': crowdedAgainstEmpty,
  'Listen, send and remove: 100,000 listeners against 10,000': () => {
    const pairs = times(9, () => [lifeCycle(100_000), lifeCycle(10_000)]);
    const [large, small] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
    return `${rounded(large / small)} x (${rounded(large)} ms, ${rounded(small)} ms)`;
  },
};

if (process.argv[2]) {
  process.stdout.write(measurements[process.argv[2]]());
} else {
  const measure = (name) =>
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), name]);
  console.log(`${hardware}.`);
  printTable(
    ['Measurement', 'Result'],
    Object.keys(measurements).map((name) => [name, measure(name)]),
  );
}
