import type { ClassInfo } from '../../core/extension.js';
import type { LinkParts } from '../link/link-parts.js';
import type { Departure } from '../link/trips.js';
import type { Entry, SharedState } from './shared-state.js';
import type { Teller } from './teller.js';
import type { Greeting, News } from './words.js';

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
