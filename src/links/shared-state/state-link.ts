// One link's part in sharing retained state.
import type { ClassInfo } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import type { LinkParts } from '../link/link-parts.js';
import type { Departure } from '../link/trips.js';
import { ClientRole } from './client-role.js';
import { PeerRole } from './peer-role.js';
import { ServerRole } from './server-role.js';
import { type Entry, type SharedState, sharedStateOf } from './shared-state.js';
import { Teller } from './teller.js';
import { type Greeting, isGreeting, type News, type Word, WordReader } from './words.js';

/** What a role works with. */
export interface RoleParts {
  readonly link: LinkParts;
  readonly state: SharedState;
  readonly teller: Teller;
}

/** How one end of a link keeps its state in step: as a peer, a server, or a server's client. */
export interface Role {
  /** A connection has opened. */
  meet?(): void;
  /** An entry has changed, and this link may carry it. Says whether the other side is meant to get it. */
  offer(entry: Entry, departure: Departure | undefined): boolean;
  /** An entry has changed, whether or not this link may carry it. */
  notice?(entry: Entry): void;
  /** The application has forgotten a family, of which this side may have no entry yet. */
  noteForgotten?(family: ClassInfo): void;
  /** The entry is the same, but has a new stamp, or a new position in its family. */
  repeat?(entry: Entry): void;
  takeGreeting(greeting: Greeting): void;
  /** It throws what handlers throw. */
  takeNews(news: News): void;
  stop?(): void;
}

export class StateLink {
  readonly reader: WordReader;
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
    this.parts = { link, state, teller: new Teller(link, state) };
    this.reader = new WordReader(link, (word) => this.take(word));
    this.role = link.untrustedClient ? new ServerRole(this.parts) : new PeerRole(this.parts);
  }

  start(): void {
    const { link, state, teller } = this.parts;
    state.share(link.catalog.retained);
    state.links.add(this);
    this.meet();
    // Unasked, so that a worker has it before the first request.
    if (link.abilities.state!.isAmongPeers) teller.tellAll();
  }

  stop(): void {
    this.parts.state.links.delete(this);
    this.parts.teller.stop();
    this.role.stop?.();
  }

  meet(): void {
    const { teller } = this.parts;
    teller.unanswered.clear();
    this.role.meet?.();
    teller.greet('hello');
  }

  offer(entry: Entry): void {
    const { link, teller } = this.parts;
    const { info, message } = entry;
    if (!this.isSending()) return;
    this.role.notice?.(entry);
    if (!link.catalog.sendsState(info)) return;
    const departure = message && link.trips.departureOf(message, link.source);
    const isCarried = teller.mayTell(entry) && this.role.offer(entry, departure);
    if (message !== undefined) this.carried.set(message, isCarried);
  }

  private take(word: Word): void {
    const { link } = this.parts;
    if (link.core.isDisposed) return;
    if (word.isFromServer && this.role instanceof PeerRole) this.role = new ClientRole(this.parts);
    try {
      if (isGreeting(word)) this.role.takeGreeting(word);
      else this.role.takeNews(word);
    } catch (error) {
      link.report(error, 'incoming', isGreeting(word) ? undefined : word.message);
    }
  }
}
