// Shares retained messages over one link. Its `Role` decides which side's change wins.
import type { ClassInfo } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import type { LinkParts } from '../link/link-parts.js';
import type { OutgoingMessage } from '../link/message-ids.js';
import { ClientRole } from './client-role.js';
import { PeerRole } from './peer-role.js';
import { ServerRole } from './server-role.js';
import { type Entry, type SharedState, sharedStateOf } from './shared-state.js';
import {
  type Greeting,
  isGreeting,
  type StateFrame,
  StateReader,
  type StateUpdate,
} from './state-frames.js';
import { StateWriter } from './state-writer.js';

/** What a role works with. */
export interface RoleParts {
  readonly link: LinkParts;
  readonly state: SharedState;
  readonly writer: StateWriter;
}

/** How one end of a link keeps its state in step: as a peer, a server, or a server's client. */
export interface Role {
  /** A connection has opened. */
  onConnect?(): void;
  /** An entry has changed, and this link may carry it. Says whether the other side is meant to get it. */
  offer(entry: Entry, outgoing: OutgoingMessage | undefined): boolean;
  /** An entry has changed, whether or not this link may carry it. */
  notice?(entry: Entry): void;
  /** The application has forgotten a family, of which this side may have no entry yet. */
  noteForgotten?(family: ClassInfo): void;
  /** The entry is the same, but has a new stamp, or a new position in its family. */
  resend?(entry: Entry): void;
  receiveGreeting(greeting: Greeting): void;
  /** It throws what handlers throw. */
  receiveUpdate(update: StateUpdate): void;
  stop?(): void;
}

export class StateLink {
  readonly reader: StateReader;
  /** A peer becomes a client when it receives a server's frame. */
  role: Role;
  /**
   * For each message that was offered as state, whether the link carried it. `Forwarding` sees the
   * message next, and deletes the entry, so that the application can send the message again.
   */
  readonly carried = new WeakMap<Message, boolean>();
  private readonly parts: RoleParts;

  constructor(
    link: LinkParts,
    private readonly isSending: () => boolean,
  ) {
    const state = sharedStateOf(link.messenger);
    this.parts = { link, state, writer: new StateWriter(link, state) };
    this.reader = new StateReader(link, (frame) => this.take(frame));
    this.role = link.untrustedClient ? new ServerRole(this.parts) : new PeerRole(this.parts);
  }

  start(): void {
    const { link, state, writer } = this.parts;
    state.share(link.catalog.retained);
    state.links.add(this);
    this.onConnect();
    // Without waiting for a `hello`, so that a worker has the state before the first request.
    if (link.abilities.state!.isAmongPeers) writer.sendAll();
  }

  stop(): void {
    this.parts.state.links.delete(this);
    this.parts.writer.stop();
    this.role.stop?.();
  }

  onConnect(): void {
    const { writer } = this.parts;
    writer.unanswered.clear();
    this.role.onConnect?.();
    writer.sendGreeting('hello');
  }

  offer(entry: Entry): void {
    const { link, writer } = this.parts;
    const { info, message } = entry;
    if (!this.isSending()) return;
    this.role.notice?.(entry);
    if (!link.catalog.sendsState(info)) return;
    const outgoing = message && link.hub.messageIds.outgoingFor(message, link.source);
    const isCarried = writer.maySend(entry) && this.role.offer(entry, outgoing);
    if (message !== undefined) this.carried.set(message, isCarried);
  }

  private take(frame: StateFrame): void {
    const { link } = this.parts;
    if (link.core.isDisposed) return;
    if (frame.isFromServer && this.role instanceof PeerRole) this.role = new ClientRole(this.parts);
    try {
      if (isGreeting(frame)) this.role.receiveGreeting(frame);
      else this.role.receiveUpdate(frame);
    } catch (error) {
      link.report(error, 'incoming', isGreeting(frame) ? undefined : frame.message);
    }
  }
}
