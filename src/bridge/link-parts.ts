import type { Message, Messenger } from '../index.js';
import type { Dispatcher } from '../seam.js';
import type { Catalog } from './catalog.js';
import type { DurableLinks } from './durable-links.js';
import type { Inbox } from './inbox.js';
import type { Trips } from './trips.js';

/** What the parts of one link have in common. It is also what the link is known by. */
export interface LinkParts {
  readonly messenger: Messenger;
  readonly dispatcher: Dispatcher;
  readonly catalog: Catalog;
  readonly trips: Trips;
  readonly durable: DurableLinks;
  readonly inbox: Inbox;
  readonly maxBytes: number;
  /** It never throws. */
  report(error: unknown, direction: 'incoming' | 'outgoing', message?: Message): void;
}
