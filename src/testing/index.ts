import { singletons } from '../god.js';
import { hermes } from '../hermes.js';
import type { MessengerOptions } from '../hub.js';
import { isUnder, kindOfMessage, kindsOf } from '../kinds.js';
import type { Message, MessageOf, MessageTypes } from '../message.js';
import { hubOf, Messenger } from '../messenger.js';
import { MessageQueue } from '../queue.js';
import { dropRoutes } from '../registry.js';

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
    const hub = hubOf(this);
    hub.holdBack = (task) => this.held.schedule(task);
    hub.spawn = (inherited) => {
      const channel = new TestMessenger(inherited);
      channel.held = this.held;
      return channel;
    };
    this.use((message, next) => {
      this.record.push(message);
      return next();
    });
  }

  /** The messages sent so far, in any way, oldest first: all of them, or those under these classes. */
  sent(): Message[];
  sent<T extends MessageTypes>(types: T): MessageOf<T>[];
  sent(...args: [MessageTypes?]): Message[] {
    // Arguments are counted, so that an undefined class from an import cycle is not "all".
    if (!args.length) return [...this.record];
    const kinds = kindsOf(args[0]);
    return this.record.filter((each) => kinds.some((kind) => isUnder(kindOfMessage(each), kind)));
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
}

/**
 * Empties `hermes` between tests: subscriptions, middleware, traces, channels and retained messages.
 * `God`'s singletons go too, since those that listened would otherwise stay, and be deaf.
 */
export function resetHermes(): void {
  const hub = hubOf(hermes);
  singletons.clear();
  hub.warned = new WeakSet();
  hub.empty();
  dropRoutes(hub.routes);
}
