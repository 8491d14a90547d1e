import { Clock } from './clock.js';
import { middlewareOf } from './middleware.js';
import { isAwaited, isRequest } from './programs.js';

/**
 * Plays a program on a release. `log` has the deliveries, middleware's calls and the returns, in
 * order. `results` has what each caller got, by the number of its send.
 */
export async function play(program, release) {
  const { width, depth, stages } = program;
  const seen = { log: [], results: new Map(), errors: [] };
  const clock = new Clock();
  const noteErrorAt = (place) => (error) => seen.errors.push({ place, error });

  const classes = stages.map(
    ({ way }) => class extends (isRequest(way) ? release.RequestMessage : release.Message) {},
  );
  class Unheard extends release.Message {}

  function setUp(messenger) {
    program.middleware.forEach(({ kind, pause }, index) => {
      const middleware = middlewareOf(() => clock.pause(pause))[kind];
      messenger.use((message, next) => {
        seen.log.push(`send ${message.id} meets middleware ${index}`);
        return middleware(message, next);
      });
    });
    stages.forEach(({ way, workers }, stage) => {
      const subscribe = isRequest(way) ? 'respond' : 'on';
      workers.forEach((worker, index) => {
        messenger[subscribe](classes[stage], functionOf(worker, index));
      });
    });
    return messenger;
  }

  function functionOf({ isAsync, before, awaits, after }, index) {
    if (!isAsync) {
      return (message) => {
        for (const id of begin(message, index)) send(id, message);
        return end(message, index);
      };
    }
    return async (message) => {
      const children = begin(message, index);
      const sends = [];
      if (before) await clock.pause(before);
      for (const id of children) {
        if (awaits === 'each send') await send(id, message);
        else sends.push(send(id, message));
      }
      if (awaits === 'all sends') await Promise.all(sends);
      if (after) await clock.pause(after);
      return end(message, index);
    };
  }

  /** Logs a delivery, and returns the numbers of the sends that fall to this worker. */
  function begin(message, index) {
    const { id, level, stage, messenger } = message;
    let delivery = `send ${id} reaches worker ${index}`;
    if (stage.way === 'serial') delivery += `, after ${message.workersDone} ended`;
    if (stage.way === 'retain' && messenger.latest(message.constructor) === message) {
      delivery += ', as the latest';
    }
    seen.log.push(delivery);

    // After an error the verdict is known, and the rest would only take time.
    if (level === depth || seen.errors.length > 0) return [];
    // Dealt from the last worker, so that under `serial` a chain goes on after an await.
    const senders = program.onlyLastWorkerSends ? 1 : stage.workers.length;
    const place = stage.workers.length - index;
    if (place > senders) return [];
    const children = [];
    for (let child = place; child <= width; child += senders) children.push(id * width + child);
    return children;
  }

  function end(message, index) {
    message.workersDone++;
    return `reply ${message.id}.${index}`;
  }

  function messengerFor(id, level, parent) {
    if (program.channels === 'tree' && parent) return setUp(parent.messenger.channel(id));
    return program.channels === 'two' && level % 2 === 1 ? other : root;
  }

  function messageFor(id, parent) {
    const level = parent ? parent.level + 1 : 0;
    const stage = stages[level % stages.length];
    const isHeard = level < depth || program.leavesAreHeard || isRequest(stage.way);
    const message = isHeard ? new classes[level % stages.length]() : new Unheard();
    const messenger = messengerFor(id, level, parent);
    const workerCount = isHeard ? stage.workers.length : 0;
    return Object.assign(message, { id, level, stage, messenger, workerCount, workersDone: 0 });
  }

  /** Returns a promise, if the caller has anything to wait for. */
  function send(id, parent) {
    const message = messageFor(id, parent);
    const { messenger, stage } = message;
    const { way } = stage;
    const returned = isAwaited(way)
      ? messenger.sendAsync(message, { serial: way === 'serial' })
      : messenger[way](message);
    seen.log.push(`send ${id} returns`);

    const promises = [returned].flat().map((each) => each instanceof Promise);
    if (!promises.includes(true)) return noteResult(message, returned, promises);
    const outcome = way === 'requestAll' ? Promise.all(returned) : returned;
    return outcome.then((value) => noteResult(message, value, promises));
  }

  /** `promises` says of each value whether it came as a promise. */
  function noteResult({ id, stage: { way }, workerCount, workersDone }, value, promises) {
    // Only `sendAsync` promises that its handlers have ended.
    const running = isAwaited(way) ? workerCount - workersDone : 0;
    seen.results.set(id, { way, value, promises, running, isHeard: workerCount > 0 });
  }

  const root = setUp(
    new release.Messenger(program.onError ? { onError: noteErrorAt('onError') } : undefined),
  );
  const other = setUp(root.channel('other'));

  const onUnhandled = noteErrorAt('an unhandled rejection');
  process.on('unhandledRejection', onUnhandled);
  try {
    send(0)?.catch(noteErrorAt('the caller'));
  } catch (error) {
    noteErrorAt('the caller')(error);
  }
  await clock.runOut();
  process.off('unhandledRejection', onUnhandled);
  return seen;
}
