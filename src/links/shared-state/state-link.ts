// One link's part in sharing retained state.
import type { ClassInfo } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import type { Frame } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import { ClientRole } from './client-role.js';
import { PeerRole } from './peer-role.js';
import type { Role, RoleParts } from './role.js';
import { ServerRole } from './server-role.js';
import { type Entry, sharedStateOf, type SharingLink } from './shared-state.js';
import { Teller } from './teller.js';
import { isGreeting, type Word, WordReader } from './words.js';

export class StateLink implements SharingLink {
  private readonly parts: RoleParts;
  private readonly reader: WordReader;
  /** A peer becomes a client when it hears a server. */
  private role: Role;
  /** For the link's subscription, which meets a retained message after it has been offered here. */
  private readonly verdicts = new WeakMap<Message, boolean>();

  constructor(
    link: LinkParts,
    private readonly isSending: () => boolean,
  ) {
    const state = sharedStateOf(link.messenger);
    this.parts = { link, state, teller: new Teller(link, state) };
    this.reader = new WordReader(link, (word) => this.take(word));
    this.role = link.stranger ? new ServerRole(this.parts) : new PeerRole(this.parts);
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
    this.role.meet();
    teller.greet('hello');
  }

  receive(data: Record<string, unknown>): void {
    this.reader.read(data);
  }

  /** Says whether its class is shared. Otherwise it is an ordinary message. */
  receiveRetained(frame: Frame): boolean {
    return this.reader.readRetained(frame);
  }

  offer(entry: Entry): void {
    const { link, teller } = this.parts;
    const { info, message } = entry;
    if (!this.isSending()) return;
    this.role.notice?.(entry);
    if (!teller.sendsOut(info)) return;
    const departure = message && link.trips.departureOf(message, link.source);
    const isCarried = teller.mayTell(entry) && this.role.offer(entry, departure);
    if (message !== undefined) this.verdicts.set(message, isCarried);
  }

  noteForgotten(family: ClassInfo): void {
    this.role.noteForgotten?.(family);
  }

  repeat(entry: Entry): void {
    this.role.repeat(entry);
  }

  /** Whether the link has carried this message as state. Undefined if it was not offered as state. */
  wasCarried(message: Message): boolean | undefined {
    return this.verdicts.get(message);
  }

  /** Forgets that, so that the message can be sent again. Says whether there was anything to forget. */
  settle(message: Message): boolean {
    return this.verdicts.delete(message);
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
