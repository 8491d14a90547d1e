// Answers the requests that arrive by one link.
import { tryOr } from '../../core/checks.js';
import type { Message, RequestMessage } from '../../core/index.js';
import type { Replier } from '../link/abilities.js';
import { type Arrival, arrivalOf, kindOf, messageFrom, readFrame } from '../link/frame-reader.js';
import { FrameWriter } from '../link/frame-writer.js';
import { failureFrame, type Frame, noResponderFrame } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import { summaryOf } from '../values/errors.js';
import { isNoResponderFor } from './asking.js';
import { InFlight, MAX_IN_FLIGHT, tooMany } from './in-flight.js';

/** A request that has not been answered yet. */
interface Call {
  readonly number: number;
  readonly frame: Frame;
  readonly replier: Replier;
  /** Removes the request from an untrusted client's count of requests in flight. */
  release: (() => void) | undefined;
}

export class Answering {
  readonly open = new InFlight<Call>();

  constructor(private readonly link: LinkParts) {}

  /** Says whether the request was for this link. */
  serve(data: unknown, replier: Replier): boolean {
    const { catalog, inbox, untrustedClient, hub } = this.link;
    let call: Call | undefined;
    try {
      const frame = readFrame(data, untrustedClient);
      const info =
        frame && kindOf(frame) === 'request' && catalog.classFor(frame.type, catalog.answers);
      if (!info) return false;
      call = this.begin(frame, replier);
      call.release = untrustedClient?.rateLimiter.countRequest();
      if (this.open.count > MAX_IN_FLIGHT) throw tooMany('are being answered on the other side');
      const arrival = arrivalOf(frame, info, this.link);
      const own = call;
      // In order with the messages, so that a responder sees what was sent before the request.
      if (!hub.messageIds.isNew(frame)) this.sendNoResponder(call);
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

  /** Answers every open request with this error. */
  abandon(error: unknown): void {
    for (const call of this.open.all()) {
      if (!this.sendSummary(call, error)) this.link.report(error, 'incoming');
    }
  }

  private begin(frame: Frame, replier: Replier): Call {
    const call = { number: this.open.newNumber(), frame, replier, release: undefined };
    this.open.add(call);
    return call;
  }

  private answer(call: Call, arrival: Arrival): void {
    const request = messageFrom(this.link, arrival, call.frame);
    const fail = (error: unknown): void => {
      if (isNoResponderFor(error, request)) this.sendNoResponder(call);
      else this.fail(call, error, request);
    };
    const reply = (value: unknown): void => {
      try {
        this.send(call, (writer) => writer.reply(value, request, call.frame.call));
      } catch (error) {
        this.link.report(error, 'outgoing', request);
        this.sendSummary(call, error);
      }
    };
    try {
      this.link.messenger.requestAsync(request as RequestMessage<unknown>).then(reply, fail);
    } catch (error) {
      fail(error);
    }
  }

  /** An invalid request is reported on both sides. */
  private refuse(call: Call | undefined, error: unknown): void {
    if (call === undefined) return this.link.refuse(error);
    this.link.report(error, 'incoming');
    this.sendSummary(call, error);
    this.link.untrustedClient?.noteRefusal(error);
  }

  /** A responder's error goes to the caller. It is also reported here, unless all of it was sent. */
  private fail(call: Call, error: unknown, request: Message): void {
    const { untrustedClient } = this.link;
    const wasSent =
      (!untrustedClient && this.sendDetails(call, error)) || this.sendSummary(call, error);
    if (!wasSent) this.link.report(error, 'incoming', request);
    else if (untrustedClient) this.link.reportSummarised(error, request);
  }

  /** Says whether it was sent. The transport may refuse a field, and then a summary is sent instead. */
  private sendDetails(call: Call, error: unknown): boolean {
    return tryOr(false, () => this.send(call, (writer) => writer.failure(error, call.frame.call)));
  }

  private sendSummary(call: Call, error: unknown): boolean {
    const summary = summaryOf(error, call.replier.format.hasStackTraces);
    return this.sendOrReport(call, failureFrame(summary, call.frame.call));
  }

  private sendNoResponder(call: Call): void {
    if (call.replier.isOnlyAnswerer) this.sendOrReport(call, noResponderFrame(call.frame.call));
    else this.finish(call);
  }

  /** Ends the call, also if the frame cannot be sent. Says whether it was sent. */
  private sendOrReport(call: Call, frame: Frame): boolean {
    try {
      return this.send(call, () => frame);
    } catch (error) {
      this.link.report(error, 'outgoing');
      this.finish(call);
      return false;
    }
  }

  /** Answers and ends the call. False if it had ended already. After a throw it is still open. */
  private send(call: Call, write: (writer: FrameWriter) => Frame): boolean {
    if (!this.open.has(call.number)) return false;
    call.replier.send(write(new FrameWriter(this.link, call.replier.format)));
    this.finish(call);
    return true;
  }

  private finish(call: Call): void {
    this.open.take(call.number)?.release?.();
  }
}
