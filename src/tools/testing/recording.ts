import { classOfMessage, extend, isInAny, readClasses } from '../../core/extension.js';
import type { Message, MessageFamilies, Messenger } from '../../core/index.js';
import { MessageQueue } from '../../extras/queue.js';

/** Makes a messenger record what it sends, and hold its scheduled deliveries. */
export class Recording {
  /** A channel shares its parent's. */
  held: MessageQueue;
  readonly stop: () => void;
  private readonly record: Message[] = [];

  constructor(messenger: Messenger) {
    this.held = new MessageQueue(messenger, { limit: Infinity });
    const stops = [
      extend(messenger, { coversChannels: true, scheduler: (task) => this.held.schedule(task) }),
      extend(messenger, {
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
