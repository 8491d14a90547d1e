// Writes and sends the state frames of one link.
import { MessengerError } from '../../core/index.js';
import { type Encoding, type Frame, readable } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import type { MessageId, OutgoingMessage, SharedFrame } from '../link/message-ids.js';
import type { Envelope } from '../link/transport.js';
import type { Entry, SharedState } from './shared-state.js';
import type { StateUpdate } from './state-frames.js';

const RETRY_DELAY = 100;

/** A `turn` is a sequence number. Links share it: a closed link's answer may reach the next. */
let lastTurn = 0;

/** `again` resends a change as a state frame, so a side that shares no state gets no duplicate. */
type Kind = 'change' | 'current' | 'again';

type EntryData = Pick<Entry, 'type' | 'message' | 'stamp'>;

/** No method throws. */
export class StateWriter {
  /** The turn at which each class was last sent or checked, until a server answers. */
  readonly unanswered = new Map<string, number>();
  /** The classes whose last change found the transport full. */
  private readonly unsent = new Map<string, Kind>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly link: LinkParts,
    private readonly state: SharedState,
  ) {}

  maySend({ info, message }: Entry): boolean {
    const { catalog, carries } = this.link;
    return catalog.sendsState(info) && (message === undefined || carries(message));
  }

  /** A server repeats the `turn` of the frame that it answers. */
  sendGreeting(kind: 'hello' | 'welcome', turn = this.nextTurn()): void {
    this.postOrReport({ booState: kind, turn });
  }

  /** Tells the other side that its update is older than this entry. */
  sendOutdated(entry: Entry): void {
    const { type, stamp } = entry;
    this.postOrReport({
      booState: 'outdated',
      type,
      stamp,
      ...(!this.maySend(entry) && { withheld: true }),
    });
  }

  /** Asks a server for the state of a class. */
  sendCheck({ type, stamp }: Entry): void {
    const turn = this.nextTurn();
    if (this.postOrReport({ booState: 'check', type, stamp, turn }))
      this.unanswered.set(type, turn);
  }

  /** Sends a client the state of a class, if the client may see it. Says whether it was sent. */
  sendAnswer({ type, info, stamp, turn }: StateUpdate, entry: Entry | undefined): boolean {
    const mayKnow = entry ? this.maySend(entry) : this.link.catalog.sendsState(info);
    const message = entry?.message;
    try {
      if (mayKnow) return this.post(this.frameOf('answer', { type, stamp, message }, turn));
    } catch (error) {
      this.link.report(error, 'outgoing', message);
    }
    this.postOrReport({ booState: 'noted', type, stamp, turn });
    return false;
  }

  sendAll(): void {
    for (const entry of this.state.all()) this.sendCurrent(entry);
  }

  sendCurrent(entry: Entry): void {
    if (this.maySend(entry)) this.send('current', entry);
  }

  send(kind: Kind, entry: Entry, outgoing?: OutgoingMessage): void {
    const { type, stamp, message } = entry;
    const turn = this.nextTurn();
    try {
      const shared = outgoing && this.link.untrustedClient && this.link.writer.sharedBy(outgoing);
      const frame = this.frameOf(kind, entry, turn, outgoing?.id, shared);
      const wasSent = this.post(frame, shared?.encodingAsState);
      this.unsent.delete(type);
      if (wasSent && !stamp.served) this.unanswered.set(type, turn);
    } catch (error) {
      if ((error as MessengerError)?.code === 'QUEUE_FULL') this.sendLater(kind, type);
      else this.link.report(error, 'outgoing', message);
    }
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  /** A `change` is an envelope, so a side that shares no state receives it as an ordinary message. */
  private frameOf(
    kind: string,
    entry: EntryData,
    turn: number,
    id?: MessageId,
    shared?: SharedFrame,
  ): object {
    const { type, stamp, message } = entry;
    const booState = kind === 'again' ? 'change' : kind;
    if (message === undefined) return { booState, type, stamp, turn };
    const write = (): Frame => this.link.writer.message(message, id, true);
    const envelope = shared ? shared.frame.get(write) : write();
    if (kind === 'change') return { ...envelope, type, stamp, turn };
    return { booState, type, stamp, turn, envelope: { ...envelope, type } };
  }

  /** Keeps only the newest change of each class, so the queue needs no limit. */
  private sendLater(kind: Kind, type: string): void {
    this.unsent.set(type, kind);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      const unsent = new Map(this.unsent);
      this.unsent.clear();
      for (const entry of this.state.all()) {
        if (unsent.has(entry.type) && this.maySend(entry))
          this.send(unsent.get(entry.type)!, entry);
      }
    }, RETRY_DELAY);
  }

  /** A server's frames get no answers, so they need no turn. */
  private nextTurn(): number {
    return this.link.untrustedClient ? 0 : ++lastTurn;
  }

  private postOrReport(frame: object): boolean {
    try {
      return this.post(frame);
    } catch (error) {
      this.link.report(error, 'outgoing');
      return false;
    }
  }

  private post(frame: object, encoding?: Encoding): boolean {
    const { abilities, untrustedClient } = this.link;
    const state = abilities.state!;
    if (!state.isOpen) return false;
    // A message that has just been retained is an envelope, and a wrapper sees every envelope.
    if ('boo' in frame && this.link.isWrapped) this.postThroughWrapper(frame as Envelope);
    else state.sendState(untrustedClient ? { ...frame, server: true } : frame, encoding);
    return true;
  }

  private postThroughWrapper(envelope: Envelope): void {
    const { abilities, open, report } = this.link;
    const before = abilities.state!.sendCalls;
    open.send(envelope);
    if (before === undefined || abilities.state!.sendCalls !== before) return;
    const text = `A wrapper's send dropped or delayed the retained ${readable(envelope.type)}, so the two sides may now differ. Pass on at once an envelope that has a "stamp".`;
    report(new MessengerError('BRIDGE_FAILED', text), 'outgoing');
  }
}
