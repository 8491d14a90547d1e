import { Message, Messenger, MessengerError, RequestMessage } from 'boo-messenger';

export abstract class BallMessage extends Message {}
export class BallKicked extends BallMessage {
  constructor(readonly player = 'Ada') {
    super();
  }
}
export class PenaltyKicked extends BallKicked {}
export class BallInGoal extends BallMessage {}
export class Whistle extends Message {}
export class GetScore extends RequestMessage<number> {}
export class GetHomeScore extends GetScore {}

/** A messenger, a call log, and `note(name)`: a handler that logs its name. */
export function setUp(options?) {
  const log: unknown[] = [];
  const note = (name, result?) => () => {
    log.push(name);
    return result;
  };
  return { messenger: new Messenger(options), log, note };
}

/** As `setUp`, with errors and warnings collected. */
export function setUpWatched(options?) {
  const errors = [];
  const warnings = [];
  const onError = (error, context) => errors.push({ error, ...context });
  const onWarning = (warning) => warnings.push(warning);
  return { ...setUp({ onError, onWarning, ...options }), errors, warnings };
}

export const throwing = (error) => () => {
  throw error;
};

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

export function expectError(error, code, ...texts) {
  expect(error).toBeInstanceOf(MessengerError);
  expect([error.name, error.code]).toEqual(['MessengerError', code]);
  for (const text of texts) expect(error.message).toContain(text);
}

export function expectRefusal(action, code, ...texts) {
  expectError(thrownBy(action), code, ...texts);
}

export const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('The promise was fulfilled.')),
    (error) => error,
  );

/** A message class with exactly this JavaScript name. */
export const classNamed = (name, parent = Message) => ({ [name]: class extends parent {} })[name];

export const tick = () => new Promise((resolve) => setTimeout(resolve));

/** A promise, with the means to settle it. */
export function gate() {
  const settlers = {};
  const promise = new Promise((open, fail) => Object.assign(settlers, { open, fail }));
  return { promise, ...settlers };
}
