// What `useLatest` gives. All that follow one class on one messenger share it, and so they agree.
import {
  type ClassInfo,
  classOfMessage,
  type Core,
  coreOf,
  extend,
  readClass,
  type Stop,
} from '../core/extension.js';
import type { Message, MessageFamily, Messenger, Subscription } from '../core/index.js';

/** The view of one `useLatest`. */
export class LatestReader {
  private latest: Latest;

  constructor(messenger: Messenger, type: MessageFamily) {
    this.latest = new Latest(messenger, type);
  }

  readonly read = (): Message | undefined => this.current().read();

  follow(onChange: () => void): Stop {
    return this.current().follow(onChange);
  }

  /** It keeps the one that it has seen, to go on from there if nobody else has followed meanwhile. */
  private current(): Latest {
    this.latest = this.latest.followedTwin() ?? this.latest;
    return this.latest;
  }
}

class Latest {
  private readonly info: ClassInfo;
  private readonly followed: Map<ClassInfo, Latest>;
  private readonly followers = new Set<() => void>();
  private subscription: Subscription | undefined = undefined;
  private newest: Message | undefined = undefined;
  /** What was retained when its last follower left. */
  private lastRetained: Message | undefined = undefined;

  constructor(
    private readonly messenger: Messenger,
    private readonly type: MessageFamily,
  ) {
    this.info = readClass(type);
    this.followed = followedOn(messenger);
  }

  /** `resetHermes` closes the subscription of a component that is still mounted. */
  private get isFollowed(): boolean {
    return this.subscription?.closed === false;
  }

  followedTwin(): Latest | undefined {
    const twin = this.followed.get(this.info);
    return twin?.isFollowed ? twin : undefined;
  }

  read(): Message | undefined {
    if (this.isFollowed) return this.newest;
    const retained = this.messenger.latest(this.type);
    return retained === this.lastRetained ? this.newest : retained;
  }

  follow(onChange: () => void): Stop {
    if (!this.isFollowed) this.start();
    this.followers.add(onChange);
    return () => {
      this.followers.delete(onChange);
      if (this.followers.size === 0) this.stop();
    };
  }

  forget(forgotten: ClassInfo): void {
    if (this.newest !== undefined && classOfMessage(this.newest).isUnder(forgotten))
      this.change(this.messenger.latest(this.type));
  }

  private start(): void {
    this.newest = this.read();
    const updateLatest = (message: Message): void => {
      // `replay` is only for a `retain` that middleware is holding back.
      if (this.isFollowed) this.change(message);
    };
    // It goes first, so that a message that a handler sends in answer is the last that it gets.
    this.subscription = this.messenger.on(this.type, updateLatest, {
      priority: Infinity,
      replay: true,
    });
    this.followed.set(this.info, this);
  }

  private stop(): void {
    this.subscription!.unsubscribe();
    this.lastRetained = this.messenger.latest(this.type);
    if (this.followed.get(this.info) === this) this.followed.delete(this.info);
  }

  private change(message: Message | undefined): void {
    this.newest = message;
    this.followers.forEach((onChange) => onChange());
  }
}

const followedByMessenger = new WeakMap<Core, Map<ClassInfo, Latest>>();

function followedOn(messenger: Messenger): Map<ClassInfo, Latest> {
  const known = followedByMessenger.get(coreOf(messenger));
  if (known !== undefined) return known;
  const followed = new Map<ClassInfo, Latest>();
  followedByMessenger.set(coreOf(messenger), followed);
  // No message tells of a `forget`.
  extend(messenger, { onForget: (family) => followed.forEach((latest) => latest.forget(family)) });
  return followed;
}
