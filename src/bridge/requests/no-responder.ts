// A link that serves a request has to tell "nobody here answers it" from its responder's failure.
import type { Message, MessengerError } from '../../index.js';
import { noResponder, type Question } from '../../seam.js';

const requestsByError = new WeakMap<object, Message>();

export function noResponderFor(question: Question): MessengerError {
  const error = noResponder(question);
  requestsByError.set(error, question.message);
  return error;
}

/** False if it only passed through this request's responder, which had asked something else. */
export function isNoResponderFor(error: unknown, request: Message): boolean {
  return requestsByError.get(error as object) === request;
}
