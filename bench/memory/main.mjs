// Allocation, heap and scaling. Each measurement runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { GCProfiler } from 'node:v8';
import { handles, Message, Messenger } from 'boo-messenger';
import { jit } from 'boo-messenger/jit';
import { hardware, median, printTable, rounded } from '../figures.mjs';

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

function useTemporaryClasses(messenger, classes) {
  for (let i = 0; i < classes; i++) {
    const Temporary = class extends Other {};
    const subscription = messenger.on(Temporary, count);
    messenger.send(new Temporary());
    subscription.unsubscribe();
  }
}

function heapAfterTemporaryClasses() {
  const messenger = new Messenger();
  const before = heapUsed();
  useTemporaryClasses(messenger, 20_000);
  const bytes = heapUsed() - before;
  messenger.dispose();
  return `${rounded(bytes / 1e6)} MB`;
}

function shortLivedMessengers() {
  const Recent = class extends Other {};
  return timed(() => {
    for (let i = 0; i < 2000; i++) {
      const messenger = new Messenger();
      messenger.on(Recent, count);
      messenger.send(new Recent());
      messenger.dispose();
    }
  });
}

function messengersAfterTemporaryClasses() {
  const typical = () => median(times(31, shortLivedMessengers));
  const before = typical();
  useTemporaryClasses(new Messenger(), 20_000);
  return `${(typical() / before).toFixed(2)} x`;
}

function listenWithMethods(size) {
  class Large {}
  for (let i = 0; i < size; i++) {
    Large.prototype[`method${i}`] = count;
    handles(class extends Other {})(Large.prototype, `method${i}`);
  }
  const messenger = new Messenger();
  return timed(() => {
    for (let i = 0; i < 50; i++) messenger.listen(new Large());
  });
}

function readRetained(size) {
  const messenger = new Messenger();
  const classes = times(size, () => class extends Other {});
  for (const type of classes) messenger.retain(new type());
  return timed(() => classes.forEach((type) => messenger.latest(type)));
}

/** How many times as long ten times the work takes. */
function growth(work, size) {
  const pairs = times(9, () => [work(size * 10), work(size)]);
  const [large, small] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
  return `${rounded(large / small)} x`;
}

const measurements = {
  'Allocated by a plain send of a reused message': () => bytesPerSend(),
  'The same with jit': () => bytesPerSend(jit),
  'The same with one middleware': () =>
    bytesPerSend((messenger) => {
      messenger.use((_, next) => next());
      return messenger;
    }),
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
  'Listen, send and remove: 100,000 listeners against 10,000': () => growth(lifeCycle, 10_000),
  '`listen` with 200 `@handles` methods against 20': () => growth(listenWithMethods, 20),
  '`latest` of each of 2,000 retained classes against 200': () => growth(readRetained, 200),
  'Heap that stays after 20,000 temporary classes': heapAfterTemporaryClasses,
  'A short-lived messenger after those, against before': messengersAfterTemporaryClasses,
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
