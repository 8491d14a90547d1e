import {
  hermes,
  type Message,
  type MessageFamilies,
  type MessageOf,
  MessageQueue,
  Messenger,
  type MessengerOptions,
} from '../index.js';
import { classOfMessage, dispatcherOf, NEW_CHANNEL, readClasses, singletons } from '../seam.js';

/**
 * A real `Messenger` that records what is sent, and holds every scheduled delivery until `flush`.
 *
 * @example
 * const messenger = new TestMessenger();
 * new Player(messenger).kick();
 * expect(messenger.sent(BallKicked)).toHaveLength(1);
 */
export class TestMessenger extends Messenger {
  private readonly record: Message[] = [];
  private held = new MessageQueue(this, { limit: Infinity });

  constructor(options?: MessengerOptions) {
    super(options);
    dispatcherOf(this).settings.holdTask = (task) => this.held.schedule(task);
    this.use((message, next) => {
      this.record.push(message);
      return next();
    });
  }

  /** The messages sent so far, in any way, oldest first: all of them, or those under these classes. */
  sent(): Message[];
  sent<T extends MessageFamilies>(types: T): MessageOf<T>[];
  sent(...args: [MessageFamilies?]): Message[] {
    // Arguments are counted, so that an undefined class from an import cycle is not "all".
    if (args.length === 0) return this.record.slice();
    const classes = readClasses(args[0]);
    return this.record.filter((each) => classes.some((info) => classOfMessage(each).isUnder(info)));
  }

  /**
   * Runs the held deliveries, those of channels too, and returns how many there were.
   * As with a frame, what they schedule in turn waits for the next flush.
   */
  flush(): number {
    return this.held.flush();
  }

  /** A channel that keeps a record of its own. */
  override channel(key: NonNullable<unknown>): TestMessenger {
    return super.channel(key) as TestMessenger;
  }

  /** @internal */
  override [NEW_CHANNEL](): TestMessenger {
    const channel = new TestMessenger();
    channel.held = this.held;
    return channel;
  }
}

/**
 * Empties `hermes` between tests: subscriptions, middleware, traces, channels and retained messages.
 * `God`'s singletons go too, since those that listened would otherwise stay, and be deaf.
 */
export function resetHermes(): void {
  const dispatcher = dispatcherOf(hermes);
  singletons.clear();
  dispatcher.warnings.log.clear();
  dispatcher.clear();
}
