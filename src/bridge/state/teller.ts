// Writing what one link says of the state.
import type { MessengerError } from '../../index.js';
import type { ClassInfo } from '../../seam.js';
import { isInAny } from '../catalog.js';
import type { FrameWriter } from '../frame-writer.js';
import type { LinkParts } from '../link-parts.js';
import type { OpenTransport } from '../transport.js';
import type { Departure } from '../trips.js';
import type { Entry, SharedState } from './shared-state.js';
import type { Stamp } from './stamps.js';

const RETRY_DELAY = 100;

/** What is said of one class: an entry, or that there is none. */
export type Telling = Pick<Entry, 'type' | 'message' | 'stamp'>;

/** No method throws. */
export class Teller {
  /** The clock of the last change to each class that went by this connection, until a server answers. */
  readonly unanswered = new Map<string, number>();
  /** The classes whose last change found the transport full. */
  private readonly unsent = new Map<string, 'change' | 'current'>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly link: LinkParts,
    private readonly state: SharedState,
    private readonly open: OpenTransport,
    private readonly writer: FrameWriter,
  ) {}

  sendsOut(info: ClassInfo): boolean {
    const { retained, outgoing } = this.link.catalog;
    return isInAny(info, retained) && isInAny(info, outgoing);
  }

  mayTell({ info, message }: Entry): boolean {
    return this.sendsOut(info) && (message === undefined || this.link.carries(message));
  }

  greet(kind: 'hello' | 'welcome', clock = this.state.clock): void {
    this.say({ booState: kind, clock });
  }

  /** Word of a class, without its state. */
  remark(kind: 'outdated' | 'noted', type: string, stamp: Stamp, withheld = false): void {
    this.say({ booState: kind, type, stamp, ...(withheld && { withheld }) });
  }

  tellCurrent(entry: Entry): void {
    if (this.mayTell(entry)) this.tell('current', entry);
  }

  /** Says whether it went. */
  tell(kind: 'change' | 'current' | 'answer', telling: Telling, departure?: Departure): boolean {
    const { type, stamp, message } = telling;
    try {
      const hasGone = this.send(this.frameOf(kind, telling, departure));
      this.unsent.delete(type);
      if (hasGone && !stamp.served && !this.link.stranger) this.unanswered.set(type, stamp.clock);
      return hasGone;
    } catch (error) {
      const isFull = (error as MessengerError)?.code === 'QUEUE_FULL';
      if (isFull && kind !== 'answer') this.tellLater(kind, type);
      else this.link.report(error, 'outgoing', message);
      return false;
    }
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  /** A message that has just been retained is an ordinary one to a side that shares no state. */
  private frameOf(kind: string, { type, stamp, message }: Telling, departure?: Departure): object {
    if (message === undefined) return { booState: kind, type, stamp };
    const envelope = this.writer.retained(message, departure);
    if (kind === 'change') return { ...envelope, type, stamp };
    return { booState: kind, type, stamp, envelope: { ...envelope, type } };
  }

  /** Only the newest of each class, so this needs no limit. */
  private tellLater(kind: 'change' | 'current', type: string): void {
    this.unsent.set(type, kind);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      const unsent = new Map(this.unsent);
      this.unsent.clear();
      for (const entry of this.state.all()) {
        if (unsent.has(entry.type) && this.mayTell(entry))
          this.tell(unsent.get(entry.type)!, entry);
      }
    }, RETRY_DELAY);
  }

  private say(frame: object): void {
    try {
      this.send(frame);
    } catch (error) {
      this.link.report(error, 'outgoing');
    }
  }

  private send(frame: object): boolean {
    return this.open.sendState!(this.link.stranger ? { ...frame, server: true } : frame);
  }
}
