import { hermes, type Message, type MessageFamily, type Messenger } from '../../core/index.js';
import { LatestReader } from '../latest.js';
import type { Stop } from '../stop.js';
import type { Source } from './use-subscription.js';

/** The newest message of one class, in the form that `useSyncExternalStore` wants. */
export class LatestStore implements Source {
  readonly replays = false;
  readonly read: () => Message | undefined;
  private readonly reader: LatestReader;
  private onChange: (() => void) | undefined = undefined;

  constructor(
    private readonly messenger: Messenger,
    private readonly type: MessageFamily,
  ) {
    this.reader = new LatestReader(messenger, type);
    this.read = this.reader.read;
  }

  /** A server's `hermes` is shared by all requests, and the browser's has other messages. */
  readonly readOnServer = (): Message | undefined =>
    this.messenger === hermes ? undefined : this.messenger.latest(this.type);

  readonly subscribe = (onChange: () => void): Stop => {
    this.onChange = onChange;
    return () => (this.onChange = undefined);
  };

  start(): Stop {
    return this.reader.follow(() => this.onChange?.());
  }
}
