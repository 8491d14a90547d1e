// What arrives by one link, apart from requests.
import type { Message } from '../../core/index.js';
import { sendThroughPipeline } from '../../core/seam.js';
import type { Asking } from '../requests/asking.js';
import type { StateLink } from '../shared-state/state-link.js';
import { type Arrival, arrivalOf, instantiate, kindOf, readFrame } from './envelope.js';
import type { LinkParts } from './link-parts.js';
import { deliverArrival, needsSafetyNet } from './safety-net.js';
import { continueTrace } from './trace-context.js';
import { type Frame, isStateFrame } from './transport.js';

interface Sender {
  send(message: Message): unknown;
}

export class Receiving {
  deliveriesInProgress = 0;
  // These depend on the open transport, and a user's may hand over messages as it opens.
  shared: StateLink | undefined = undefined;
  sender: Sender;

  constructor(
    private readonly link: LinkParts,
    private readonly asking: Asking,
  ) {
    this.sender = link.messenger;
  }

  /** It never throws. */
  receive(data: unknown): void {
    const { catalog, inbox, refuse, stranger, trips } = this.link;
    try {
      if (isStateFrame(data)) return this.shared?.receive(data);
      const frame = readFrame(data, stranger);
      if (frame === undefined || kindOf(frame) === 'request') return;
      if (kindOf(frame) !== 'message') return this.asking.receive(frame);
      if (frame.stamp !== undefined && this.shared?.receiveRetained(frame)) return;
      const info = catalog.classFor(frame.type, catalog.incoming);
      if (info === undefined) return stranger?.noteUnwanted(frame.type);
      const arrival = arrivalOf(frame, info, this.link);
      if (trips.isNew(frame)) inbox.add(arrival, (checked) => this.deliver(checked, frame), refuse);
    } catch (error) {
      refuse(error);
    }
  }

  private deliver(arrival: Arrival, frame: Frame): void {
    const { dispatcher, report, source, trips } = this.link;
    const message = instantiate(arrival);
    trips.noteArrival(message, frame, source);
    continueTrace(this.link, message, frame);
    this.deliveriesInProgress++;
    try {
      if (!dispatcher.isDisposed) this.send(message);
    } catch (error) {
      report(error, 'incoming', message);
    }
    this.deliveriesInProgress--;
  }

  private send(message: Message): void {
    const { link } = this;
    if (!needsSafetyNet(link)) return void this.sender.send(message);
    const route = link.dispatcher.routeOf(message);
    sendThroughPipeline(link.dispatcher, route, message, 'send', (context) =>
      deliverArrival(link, context),
    );
  }
}
