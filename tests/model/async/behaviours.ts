// What the middleware and interceptors of a scenario do. `world` has `pause`, `fail` and `caught`.

export const middlewareOf = (world) => ({
  passes: (_, next) => next(),
  async awaits(_, next) {
    await next();
  },
  async 'waits first'(_, next) {
    await world.pause();
    await next();
  },
  async 'waits first, and does not await'(_, next) {
    await world.pause();
    next();
  },
  async catches(_, next) {
    try {
      await next();
    } catch (error) {
      world.caught(error);
    }
  },
  async retries(_, next) {
    try {
      await next();
    } catch (error) {
      world.caught(error);
      await world.pause();
      await next();
    }
  },
  'asks twice'(message, next) {
    message.origin.hasLooseEnds = true;
    next();
    return next();
  },
  async 'stops waiting'(_, next) {
    const rest = next();
    const failures = [];
    if (rest instanceof Promise) rest.catch((error) => failures.push(error));
    await Promise.race([rest, world.pause()]);
    // The race has swallowed what failed after it was decided, but before this function had ended.
    queueMicrotask(() => failures.forEach(world.caught));
  },
  async 'fails first'(message) {
    await world.pause();
    world.fail(message);
  },
  async 'fails last'(message, next) {
    await next();
    world.fail(message);
  },
  'throws last'(message, next) {
    next();
    world.fail(message);
  },
  drops() {},
  'calls later'(_, next) {
    world.pause().then(next).catch(world.caught);
  },
});

export const interceptorsOf = (world) => ({
  passes: (_, next) => next(),
  answers: () => 'cached',
  'waits first': (_, next) => world.pause().then(next),
  async retries(_, next) {
    try {
      return await next();
    } catch (error) {
      world.caught(error);
      return next();
    }
  },
});
