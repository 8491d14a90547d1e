import { getEventListeners } from 'node:events';
import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { interceptorsOf, middlewareOf } from './behaviours.js';

class Event extends Message {}
class Question extends RequestMessage<unknown> {}

const partsOf = (error) =>
  error instanceof AggregateError ? error.errors.flatMap(partsOf) : [error];
const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Plays a scenario in the order that the scheduler chooses, and returns what could be observed. */
export async function play(scenario, scheduler) {
  const seen = { thrown: [], caught: [], surfaced: [], lateStarts: 0, unsettled: 0 };
  const timers = new Set();
  const controllers = [new AbortController(), new AbortController()];
  // Handlers may send without end, so they stop after a while.
  let fuel = 30;

  const surfaceAt = (place) => (error) => {
    for (const part of partsOf(error)) seen.surfaced.push({ place, error: part });
  };
  const world = {
    pause: () => scheduler.schedule(Promise.resolve()),
    caught: (error) => seen.caught.push(...partsOf(error)),
    fail(message) {
      const error = Object.assign(new Error('failure'), { origin: message.origin });
      seen.thrown.push(error);
      throw error;
    },
  };

  const parent = new Messenger({
    maxDepth: scenario.maxDepth,
    onError: scenario.onError ? surfaceAt('onError') : undefined,
  });
  const channels = [parent, parent.channel('other')];

  function track(promise) {
    seen.unsettled++;
    return promise.finally(() => seen.unsettled--);
  }

  /** `origin` is shared by a send of the scenario and all that it causes. */
  function start({ way, channel }, origin, options = {}) {
    const message = Object.assign(way.startsWith('request') ? new Question() : new Event(), {
      origin,
    });
    const messenger = channels[channel];
    const noteIfTold = (error) => {
      const isCancelled = error === options.signal?.reason || error.code === 'TIMEOUT';
      if (isCancelled) origin.hasLooseEnds = true;
      const isOwnDrop = error.code === 'REQUEST_DROPPED' && !message.hasStarted;
      if (isCancelled || isOwnDrop) message.callerWasTold = true;
      throw error;
    };
    if (way === 'sendAsync' || way === 'serial') {
      const sending = messenger.sendAsync(message, {
        serial: way === 'serial',
        signal: options.signal,
      });
      return track(sending).then((handled) => {
        message.callerWasTold = !handled && !message.hasStarted;
      }, noteIfTold);
    }
    if (way === 'requestAsync')
      return track(messenger.requestAsync(message, options)).catch(noteIfTold);

    origin.hasLooseEnds = true;
    try {
      const result = messenger[way](message);
      return way === 'requestAll' ? awaitEach(result) : track(Promise.resolve(result));
    } catch (error) {
      return noteIfTold(error);
    }
  }

  async function awaitEach(replies) {
    const outcomes = await track(Promise.allSettled(replies));
    for (const { status, reason } of outcomes) if (status === 'rejected') world.caught(reason);
  }

  function noteStart(message) {
    if (message.callerWasTold) seen.lateStarts++;
    message.hasStarted = true;
  }

  const functionOf = (worker) => (message) => {
    noteStart(message);
    const sendOn = () => worker.sends && fuel-- > 0 && start(worker.sends, message.origin);
    if (!worker.isAsync) return worker.fails ? world.fail(message) : sendOn();
    return (async () => {
      if (worker.waits) await world.pause();
      await sendOn();
      if (worker.fails) world.fail(message);
    })();
  };

  const later = (task) => world.pause().then(task);
  for (const worker of scenario.handlers) {
    const options = { scheduler: worker.isScheduled ? later : undefined };
    channels[worker.channel].on(Event, functionOf(worker), options);
  }
  for (const worker of scenario.responders)
    channels[worker.channel].respond(Question, functionOf(worker));
  for (const { channel, kind } of scenario.middleware)
    channels[channel].use(middlewareOf(world)[kind]);
  for (const { channel, kind } of scenario.interceptors) {
    channels[channel].intercept(Question, (request, next) => {
      noteStart(request);
      return interceptorsOf(world)[kind](request, next);
    });
  }

  const real = { setTimeout, clearTimeout };
  const onUnhandled = surfaceAt('unhandled');
  process.on('unhandledRejection', onUnhandled);
  globalThis.clearTimeout = (timer) => timers.delete(timer);
  globalThis.setTimeout = (fire, delay) => {
    const timer = {};
    timers.add(timer);
    // A long timeout never fires, so only the library can clear it.
    if (delay === 1) later(() => timers.delete(timer) && fire());
    return timer;
  };
  try {
    for (const index of scenario.aborts)
      later(() => controllers[index].abort(new Error('aborted')));
    for (const send of scenario.sends) {
      const options = {
        signal: controllers[send.signal]?.signal,
        timeout: send.timesOut ? 1 : 60_000,
      };
      later(() => start(send, { hasLooseEnds: false }, options)).catch(surfaceAt('caller'));
    }
    do {
      await scheduler.waitIdle();
      await turn();
    } while (scheduler.count() > 0);
  } finally {
    Object.assign(globalThis, real);
    process.off('unhandledRejection', onUnhandled);
  }

  const listeners = controllers.flatMap(({ signal }) => getEventListeners(signal, 'abort'));
  return { ...seen, leftovers: timers.size + listeners.length };
}
