import { addKind, builtIn, kindOfClass } from './kinds.js';
import { Message } from './message.js';
import { answer, ask } from './requests.js';

declare const reply: unique symbol;

/** The type of the reply to a request. */
export type ReplyOf<M> = M extends RequestMessage<infer R> ? R : never;

/**
 * A question whose reply is an `R`. For an asynchronous reply, use `RequestMessage<Promise<T>>`.
 *
 * @example
 * class GetScore extends RequestMessage<number> {}
 */
export abstract class RequestMessage<R> extends Message {
  // Protected, because declarations drop the type of a private member.
  declare protected readonly [reply]: R;
}

// No request can exist without this class, so a program that has none bundles no code for them.
builtIn.asked = addKind(RequestMessage.prototype, { name: 'Request' }, kindOfClass(Message));
builtIn.ask = ask;
builtIn.answer = answer;
