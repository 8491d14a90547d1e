import { isRequest } from './programs.js';

/** Each kind of middleware. `pause` returns a promise. */
export const middlewareOf = (pause) => ({
  'passes on': (_, next) => next(),
  'passes on and returns nothing'(_, next) {
    next();
  },
  async 'awaits before'(message, next) {
    // Every release drops a request whose `next` comes late.
    if (!isRequest(message.stage.way)) await pause();
    return next();
  },
  async 'awaits after'(_, next) {
    await next();
    await pause();
  },
  async 'awaits beside'(_, next) {
    next();
    await pause();
  },
});
