import {
  classOfMessage,
  extend,
  isInAny,
  NEW_CHANNEL,
  observeSends,
  readClasses,
  reset,
} from '../../core/extension.js';
import {
  hermes,
  type Message,
  type MessageFamilies,
  type MessageOf,
  Messenger,
  type MessengerOptions,
} from '../../core/index.js';
import { singletons } from '../../extras/god.js';
import { MessageQueue } from '../../extras/queue.js';

/**
 * A real `Messenger` that records what is sent, and holds every scheduled delivery until `flush`.
 *
 * @example
 * const messenger = new TestMessenger();
 * new Player(messenger).kick();
 * expect(messenger.sent(BallKicked)).toHaveLength(1);
 */
export class TestMessenger extends Messenger {
  /** @internal */
  private readonly recording: Recording;

  constructor(options?: MessengerOptions) {
    super(options);
    this.recording = new Recording(this);
  }

  /** The messages sent so far, in any way, oldest first: all of them, or those under these classes. */
  sent(): Message[];
  sent<T extends MessageFamilies>(types: T): MessageOf<T>[];
  sent(...args: [MessageFamilies?]): Message[] {
    return this.recording.sent(args);
  }

  /**
   * Runs the held deliveries, those of channels too, and returns how many there were.
   * As with a frame, what they schedule in turn waits for the next flush.
   */
  flush(): number {
    return this.recording.held.flush();
  }

  /** A channel that keeps a record of its own. */
  override channel(...args: [key: NonNullable<unknown>]): TestMessenger {
    return super.channel(...args) as TestMessenger;
  }

  /** @internal */
  override [NEW_CHANNEL](): TestMessenger {
    const channel = new TestMessenger();
    channel.recording.held = this.recording.held;
    return channel;
  }
}

/** What `hermes` has sent and holds. */
export type HermesRecord = Pick<TestMessenger, 'sent' | 'flush'>;

let hermesRecording: Recording | undefined;

/** Makes `hermes` record and hold as a `TestMessenger` does, until `resetHermes`. */
export function recordHermes(): HermesRecord {
  hermesRecording ??= new Recording(hermes);
  const recording = hermesRecording;
  return {
    sent: (...args: [MessageFamilies?]) => recording.sent(args),
    flush: () => recording.held.flush(),
  };
}

/**
 * Empties `hermes` between tests: subscriptions, middleware, traces, channels, retained messages and
 * options. `God`'s singletons go too, since those that listened would otherwise stay, and be deaf.
 */
export function resetHermes(): void {
  const recording = hermesRecording;
  hermesRecording = undefined;
  singletons.clear();
  recording?.stop();
  try {
    reset(hermes);
  } finally {
    // Their subscriptions have ended, so no handler runs, but a `sendAsync` that waits settles.
    recording?.held.flush();
  }
}

/** Makes a messenger record what it sends, and hold its scheduled deliveries. */
class Recording {
  /** A channel shares its parent's. */
  held: MessageQueue;
  readonly stop: () => void;
  private readonly record: Message[] = [];

  constructor(messenger: Messenger) {
    this.held = new MessageQueue(messenger, { limit: Infinity });
    const stops = [
      extend(messenger, { coversChannels: true, scheduler: (task) => this.held.schedule(task) }),
      observeSends(messenger, {
        observeSend: ({ message, via }) => {
          if (via !== 'replay') this.record.push(message);
          return undefined;
        },
      }),
    ];
    this.stop = () => stops.forEach((stop) => stop());
  }

  /** Takes the arguments of `sent`, so that an undefined class from an import cycle is not "all". */
  sent(args: [MessageFamilies?]): Message[] {
    if (args.length === 0) return this.record.slice();
    const classes = readClasses(args[0]);
    return this.record.filter((each) => isInAny(classOfMessage(each), classes));
  }
}
