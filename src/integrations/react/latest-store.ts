import { hermes, type Message, type MessageFamily, type Messenger } from '../../index.js';
import { followLatest, type Stop } from '../listening.js';

/** The newest message of one class, in the form that `useSyncExternalStore` wants. */
export class LatestStore {
  private isFollowing = false;
  private newest: Message | undefined = undefined;
  /** What was retained when it last stopped following. */
  private lastRetained: Message | undefined = undefined;
  private readonly readers = new Set<() => void>();

  constructor(
    private readonly messenger: Messenger,
    private readonly type: MessageFamily,
  ) {}

  readonly read = (): Message | undefined => {
    if (this.isFollowing) return this.newest;
    const retained = this.messenger.latest(this.type);
    return retained === this.lastRetained ? this.newest : retained;
  };

  /** A server's `hermes` is shared by all requests, and the browser's has other messages. */
  readonly readOnServer = (): Message | undefined =>
    this.messenger === hermes ? undefined : this.messenger.latest(this.type);

  readonly subscribe = (reader: () => void): Stop => {
    this.readers.add(reader);
    return () => this.readers.delete(reader);
  };

  follow(): Stop {
    this.newest = this.read();
    const stop = followLatest(this.messenger, this.type, (message) => {
      this.newest = message;
      this.readers.forEach((reader) => reader());
    });
    this.isFollowing = true;
    return () => {
      stop();
      this.isFollowing = false;
      this.lastRetained = this.messenger.latest(this.type);
    };
  }
}
