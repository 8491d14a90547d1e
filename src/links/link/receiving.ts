// Receives one link's frames: delivers messages, and passes on replies and retained state.
import {
  type ClassInfo,
  classOfMessage,
  sendObserved,
  type SendObserver,
} from '../../core/extension.js';
import type { Message, Via } from '../../core/index.js';
import { RunningHandlers } from '../../extras/running-handlers.js';
import type { Asking } from '../requests/asking.js';
import { type Arrival, arrivalOf, kindOf, messageFrom, readFrame } from './frame-reader.js';
import { type Frame, isStateFrame } from './frames.js';
import type { LinkParts } from './link-parts.js';

/** With no `onError`, an untrusted client's odd field could make an async handler end the process. */
export function catchRejections(
  link: LinkParts,
  message: Message,
  via: Via,
): SendObserver | undefined {
  if (link.untrustedClient === undefined || link.core.settings.onError !== undefined)
    return undefined;
  const onRejection = (error: unknown): void => link.report(error, 'incoming', message);
  return new RunningHandlers().observe(
    { message, info: classOfMessage(message), via },
    { onRejection },
  );
}

export class Receiving {
  deliveriesInProgress = 0;
  /** The handlers of what has arrived, if closing waits for them. */
  readonly handlers = new RunningHandlers();

  constructor(
    private readonly link: LinkParts,
    private readonly asking: Asking,
  ) {}

  /** It never throws. */
  receive(data: unknown): void {
    const { catalog, inbox, refuse, stateLink, untrustedClient, hub } = this.link;
    try {
      if (isStateFrame(data)) return stateLink?.reader.read(data);
      const frame = readFrame(data, untrustedClient);
      if (frame === undefined || kindOf(frame) === 'request') return;
      if (kindOf(frame) !== 'message') return this.asking.receive(frame);
      if (frame.stamp !== undefined && stateLink?.reader.readRetained(frame)) return;
      const info = catalog.classFor(frame.type, catalog.incoming);
      if (info === undefined) return untrustedClient?.noteNotAllowed(frame.type);
      const arrival = arrivalOf(frame, info, this.link);
      if (hub.messageIds.isNew(frame))
        inbox.add(arrival, (checked) => this.deliver(checked, frame), refuse);
    } catch (error) {
      refuse(error);
    }
  }

  private deliver(arrival: Arrival, frame: Frame): void {
    const { core, report } = this.link;
    const message = messageFrom(this.link, arrival, frame);
    this.deliveriesInProgress++;
    try {
      if (!core.isDisposed) this.send(message, arrival.info);
    } catch (error) {
      report(error, 'incoming', message);
    }
    this.deliveriesInProgress--;
  }

  private send(message: Message, info: ClassInfo): void {
    const { link } = this;
    const observer = link.abilities.waitsForHandlers
      ? this.handlers.observe({ message, info, via: 'send' })
      : catchRejections(link, message, 'send');
    if (observer === undefined) link.messenger.send(message);
    else sendObserved(link.messenger, message, observer);
  }
}
