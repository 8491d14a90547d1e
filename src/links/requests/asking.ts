// Sends requests over one link, and matches the replies to them.
import { type ClassInfo, isInAny, noResponder, type ObservedSend } from '../../core/extension.js';
import { type Message, MessengerError } from '../../core/index.js';
import type { Frame } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import { type MessageId, randomId } from '../link/message-ids.js';
import { cameBy } from '../link/sources.js';
import { errorFrom } from '../values/errors.js';
import { unpack } from '../values/unpacker.js';
import type { Fields } from '../values/walker.js';
import { InFlight, MAX_IN_FLIGHT, tooMany } from './in-flight.js';

const NOT_ASKED = ' For that, an open link must have it in "asks".';
const NOT_ANSWERED = ' It did cross: the other side needs it in "answers", and a responder.';

/** Lets the answering link tell "no responder here" from a responder's failure. */
const requestsByError = new WeakMap<object, Message>();

/** How a request on one link can end. */
export interface ReplyCallbacks {
  reply(value: unknown): void;
  /** The responder failed. */
  fail(error: unknown): void;
  /** No reply will come on this link: because of this error, or because there is no responder. */
  giveUp(error?: unknown): void;
}

interface Pending {
  readonly number: number;
  readonly type: string;
  readonly callbacks: ReplyCallbacks;
}

export class Asking {
  private readonly pending = new InFlight<Pending>();
  /** Identifies this link's replies on a channel that other links share. */
  private readonly prefix = `${randomId().toString(36)}-`;

  constructor(private readonly link: LinkParts) {}

  takes(request: Message, info: ClassInfo): boolean {
    const { catalog, source, carries } = this.link;
    return isInAny(info, catalog.asks) && !cameBy(request, source) && carries(request);
  }

  /** The result stops waiting for the reply. */
  ask(request: Message, id: MessageId, callbacks: ReplyCallbacks): () => void {
    const number = this.pending.newNumber();
    let cancel: (() => void) | void;
    try {
      if (this.pending.count >= MAX_IN_FLIGHT) throw tooMany('wait for a reply on this link');
      const frame = this.link.writer.request(request, id, this.prefix + number);
      this.pending.add({ number, type: frame.type, callbacks });
      cancel = this.link.abilities.ask!(frame);
    } catch (error) {
      this.pending.take(number);
      callbacks.giveUp(error);
    }
    return () => {
      if (this.pending.take(number)) cancel?.();
    };
  }

  /** Takes a reply, a failure or a "no responder" frame. */
  receive(frame: Frame): void {
    const { kind, call } = frame;
    if (!call!.startsWith(this.prefix)) return;
    const callbacks = this.pending.take(Number(call!.slice(this.prefix.length)))?.callbacks;
    if (kind === 'nobody') return callbacks?.giveUp();
    try {
      const checked = this.unpack(frame);
      if (kind === 'failure') throw errorFrom(checked);
      callbacks?.reply(checked['value']);
    } catch (error) {
      // The caller may have timed out, or got a reply by another link.
      if (callbacks === undefined) this.link.report(error, 'incoming');
      else callbacks.fail(error);
    }
  }

  private unpack(reply: Frame): Fields {
    try {
      return unpack(reply, { label: 'a reply' }, this.link);
    } catch (error) {
      this.link.untrustedClient?.refuse(error);
      throw error;
    }
  }

  /** Says whether any request was waiting. */
  failCalls(error: unknown, isAffected: (call: string, type: string) => boolean): boolean {
    const affected = this.pending
      .all()
      .filter(({ number, type }) => isAffected(this.prefix + number, type));
    for (const { number, callbacks } of affected) {
      this.pending.take(number);
      callbacks.giveUp(error);
    }
    return affected.length > 0;
  }
}

export function noResponderFor(question: ObservedSend, wasAsked: boolean): MessengerError {
  const { code, message } = noResponder(question);
  const error = new MessengerError(code, message + (wasAsked ? NOT_ANSWERED : NOT_ASKED));
  requestsByError.set(error, question.message);
  return error;
}

/** False if the error is about another request, which this request's responder made. */
export function isNoResponderFor(error: unknown, request: Message): boolean {
  return requestsByError.get(error as object) === request;
}
