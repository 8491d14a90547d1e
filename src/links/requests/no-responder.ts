// A link that serves a request has to tell "nobody here answers it" from its responder's failure.
import { noResponder, type ObservedSend } from '../../core/extension.js';
import { type Message, MessengerError } from '../../core/index.js';

const NOT_ASKED = ' For that, an open link must have it in "asks".';
const NOT_ANSWERED = ' It did cross: the other side needs it in "answers", and a responder.';

const requestsByError = new WeakMap<object, Message>();

export function noResponderFor(question: ObservedSend, wasAsked: boolean): MessengerError {
  const { code, message } = noResponder(question);
  const error = new MessengerError(code, message + (wasAsked ? NOT_ANSWERED : NOT_ASKED));
  requestsByError.set(error, question.message);
  return error;
}

/** False if it only passed through this request's responder, which had asked something else. */
export function isNoResponderFor(error: unknown, request: Message): boolean {
  return requestsByError.get(error as object) === request;
}
