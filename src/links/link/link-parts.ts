import type { Core } from '../../core/extension.js';
import type { Message, Messenger } from '../../core/index.js';
import type { DurableLinks } from '../durable/durable-links.js';
import type { Abilities, Stranger } from './abilities.js';
import type { Catalog } from './catalog.js';
import type { Inbox } from './inbox.js';
import type { Source } from './sources.js';
import type { Trips } from './trips.js';

/** What the parts of one link have in common. */
export interface LinkParts {
  readonly messenger: Messenger;
  readonly core: Core;
  readonly catalog: Catalog;
  readonly trips: Trips;
  readonly durable: DurableLinks;
  readonly inbox: Inbox;
  readonly source: Source;
  // These three are set once the transport has opened.
  abilities: Abilities;
  maxBytes: number;
  /** Undefined unless the other side is a served client. */
  stranger: Stranger | undefined;
  // None of these throws.
  /** Asks the user's `filter`. */
  carries(message: Message): boolean;
  /** For a responder's error, of which a served client has been told only a summary. */
  reportSummarised(error: unknown, request: Message): void;
  /** Reports what has arrived but is not fit to be delivered. */
  refuse(error: unknown): void;
  report(error: unknown, direction: 'incoming' | 'outgoing', message?: Message): void;
}
