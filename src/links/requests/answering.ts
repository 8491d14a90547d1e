// The requests that one link serves.
import type { Message, RequestMessage } from '../../core/index.js';
import { Jobs } from '../../extras/waiting.js';
import type { Replier } from '../link/abilities.js';
import { type Arrival, arrivalOf, instantiate, kindOf, readFrame } from '../link/envelope.js';
import { FrameWriter } from '../link/frame-writer.js';
import { type Frame, nobodyFor } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import { continueTrace } from '../link/trace-context.js';
import { summaryOf } from '../values/errors.js';
import { MOST_IN_FLIGHT, tooMany } from './asking.js';
import { InFlight } from './in-flight.js';
import { isNoResponderFor } from './no-responder.js';

/** A request that has not been answered yet. */
interface Call {
  readonly number: number;
  readonly frame: Frame;
  readonly replier: Replier;
  /** Takes it off a stranger's count. */
  release: (() => void) | undefined;
}

export class Answering {
  readonly jobs = new Jobs();
  private readonly open = new InFlight<Call>();

  constructor(private readonly link: LinkParts) {}

  /** Says whether the request was for this link. */
  serve(data: unknown, replier: Replier): boolean {
    const { catalog, inbox, stranger, trips } = this.link;
    let call: Call | undefined;
    try {
      const frame = readFrame(data, stranger);
      const info =
        frame && kindOf(frame) === 'request' && catalog.classFor(frame.type, catalog.answers);
      if (!info) return false;
      call = this.begin(frame, replier);
      call.release = stranger?.allowance.countRequest();
      if (this.open.size > MOST_IN_FLIGHT) throw tooMany('are being answered on the other side');
      const arrival = arrivalOf(frame, info, this.link);
      const own = call;
      // In turn with the messages, so that a request sees what was sent before it.
      if (!trips.isNew(frame)) this.sayNobody(call);
      else
        inbox.add(
          arrival,
          (checked) => this.answer(own, checked),
          (error) => this.refuse(own, error),
        );
    } catch (error) {
      this.refuse(call, error);
    }
    return true;
  }

  /** Tells those who still wait that they need not. */
  abandon(error: unknown): void {
    for (const call of this.open.all()) {
      if (!this.tell(call, failureOf(call, error))) this.link.report(error, 'incoming');
    }
  }

  private begin(frame: Frame, replier: Replier): Call {
    const call = { number: this.open.newNumber(), frame, replier, release: undefined };
    this.open.add(call);
    this.jobs.start();
    return call;
  }

  private answer(call: Call, arrival: Arrival): void {
    const { messenger, trips } = this.link;
    const request = instantiate(arrival);
    trips.noteArrival(request, call.frame, this.link.source);
    continueTrace(this.link, request, call.frame);
    const fail = (error: unknown): void => {
      if (isNoResponderFor(error, request)) this.sayNobody(call);
      else this.fail(call, error, request);
    };
    const reply = (value: unknown): void => {
      if (!this.open.has(call.number)) return;
      try {
        const writer = new FrameWriter(this.link, call.replier.format);
        call.replier.send(writer.reply(value, request, call.frame.call));
        this.finish(call);
      } catch (error) {
        this.link.report(error, 'outgoing', request);
        this.tell(call, failureOf(call, error));
      }
    };
    try {
      messenger.requestAsync(request as RequestMessage<unknown>).then(reply, fail);
    } catch (error) {
      fail(error);
    }
  }

  /** A request that is not fit to be asked is news at both ends. */
  private refuse(call: Call | undefined, error: unknown): void {
    if (call === undefined) return this.link.refuse(error);
    this.link.report(error, 'incoming');
    this.tell(call, failureOf(call, error));
    this.link.stranger?.noteRefusal(error);
  }

  /** A responder's error is its asker's. It is reported here too unless they learn all of it. */
  private fail(call: Call, error: unknown, request: Message): void {
    const { stranger } = this.link;
    const isTold =
      (!stranger && this.tellInDetail(call, error)) || this.tell(call, failureOf(call, error));
    if (!isTold) this.link.report(error, 'incoming', request);
    else if (stranger) this.link.reportSummarised(error, request);
  }

  /** Says whether it was sent. The transport may refuse a field, and then a summary has to do. */
  private tellInDetail(call: Call, error: unknown): boolean {
    if (!this.open.has(call.number)) return false;
    try {
      const writer = new FrameWriter(this.link, call.replier.format);
      call.replier.send(writer.failure(error, call.frame.call));
    } catch {
      return false;
    }
    this.finish(call);
    return true;
  }

  private sayNobody(call: Call): void {
    if (call.replier.isOnlyAnswerer) this.tell(call, nobodyFor(call.frame.call));
    else this.finish(call);
  }

  /** Says whether it was sent. */
  private tell(call: Call, frame: Frame): boolean {
    if (!this.open.has(call.number)) return false;
    try {
      call.replier.send(frame);
      return true;
    } catch (error) {
      this.link.report(error, 'outgoing');
      return false;
    } finally {
      this.finish(call);
    }
  }

  private finish(call: Call): void {
    if (!this.open.take(call.number)) return;
    call.release?.();
    this.jobs.end();
  }
}

function failureOf({ frame, replier }: Call, error: unknown): Frame {
  const fields = summaryOf(error, replier.format.hasStackTraces);
  return { boo: 2, kind: 'failure', type: '', fields, call: frame.call };
}
