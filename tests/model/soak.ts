// Ten million mixed operations must leave the heap where it began. Usage: npm run test:soak
import {
  handles,
  Message,
  MessageQueue,
  Messenger,
  RequestMessage,
  stream,
  SubscriptionGroup,
  waitFor,
} from 'boo-messenger';
import { jit } from 'boo-messenger/jit';
import { collect } from '../support/collector.js';

const OPERATIONS = 10_000_000;
const BATCH = 10_000;
// Keeping even one 8-byte slot for each use of a single operation would cost about 4 MB.
const TOLERANCE = 500_000;

class Ball extends Message {}
class Kick extends Ball {}
class Goal extends Ball {}
class Ask extends RequestMessage<number> {}
let deliveries = 0;
const count = () => ++deliveries;
class View {
  onMsgKick = count;
  @handles(Ball, { once: true }) first() {
    count();
  }
}

let seed = 1;
const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
const anyType = () => [Ball, Kick, Goal][random(3)];
const anyMessage = () => new (anyType())();

const messengers = [new Messenger(), jit(new Messenger(), { threshold: 3 })];
// Abandoned weak listeners pile up until a collection, so they get a messenger that sends less.
const weakHome = messengers[0].channel('weak');
const queues = messengers.map((messenger) => new MessageQueue(messenger));
const { signal } = new AbortController();
const group = new SubscriptionGroup();
const kept = Array(16);
function keep(subscription) {
  const at = random(kept.length);
  kept[at]?.unsubscribe();
  group.add((kept[at] = subscription));
}

const operations = [
  (bus) => bus.send(anyMessage()),
  (bus) => bus.send(anyMessage()),
  (bus) => bus.retain(anyMessage()),
  (bus) => bus.sendAsync(anyMessage()),
  (bus) => bus.requestAll(new Ask()),
  (bus) => keep(bus.on(anyType(), count, { priority: random(3), replay: true })),
  (bus, queue) =>
    keep(bus.on([Kick, Goal], count, { signal, once: true, scheduler: queue.schedule })),
  (bus) => keep(bus.listen(new View(), { weak: !random(2) })),
  (bus) => keep(bus.listen([Kick, Goal], new View(), { signal })),
  (bus) => keep(random(9) ? bus.respond(Ask, count) : bus.use((_, next) => next())),
  () => kept[random(kept.length)]?.[random(2) ? 'pause' : 'resume'](),
  () => weakHome.listen(new View(), { weak: true }),
  (_, __, owner = new View()) => weakHome.on(Goal, () => owner.first(), { weak: true, owner }),
  () => random(500) || weakHome.send(anyMessage()),
  (bus, _, key = {}) => bus.channel(key).on(Ball, () => key),
  (bus, _, channel = bus.channel(random(1e9))) => channel.on(Ball, count) && channel.dispose(),
  (_, queue) => queue.post(anyMessage()),
  (_, queue) => queue.flush(),
  (bus) => waitFor(bus, anyType()),
  (bus) => stream(bus, Ball).return(),
];

async function heapAfter(total) {
  for (let done = 0; done < total; done += BATCH) {
    for (let i = 0; i < BATCH; i++) {
      const which = random(2);
      operations[random(operations.length)](messengers[which], queues[which]);
    }
    await collect(1);
  }
  await collect();
  // A route lets go of its closed steps at its next send.
  for (const bus of [...messengers, weakHome])
    for (const Type of [Ball, Kick, Goal]) bus.send(new Type());
  await collect();
  return process.memoryUsage().heapUsed;
}

async function main() {
  const before = await heapAfter(300_000);
  const after = await heapAfter(OPERATIONS);
  console.log(
    `${OPERATIONS} operations, ${deliveries} deliveries: heap ${before} -> ${after} bytes`,
  );
  if (after - before > TOLERANCE) throw new Error(`The heap grew by ${after - before} bytes.`);
}

void main();
