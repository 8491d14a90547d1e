// What a send allocates, and what a subscription keeps.
import { GCProfiler } from 'node:v8';
import { Messenger } from 'boo-messenger';
import { busyMessenger, Kick, sendMany } from './fixtures.mjs';
import { heapUsed, times } from './measure.mjs';

export function bytesPerSend(prepare) {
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
export function heapPerSubscription(make, subscribe) {
  const [messenger, targets] = [new Messenger(), times(100_000, make)];
  const before = heapUsed();
  for (const target of targets) subscribe(messenger, target);
  messenger.send(new Kick());
  const bytes = (heapUsed() - before) / targets.length;
  messenger.dispose();
  return `${Math.round(bytes)} bytes`;
}
