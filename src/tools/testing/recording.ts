import type { Message, MessageFamilies, Messenger } from '../../core/index.js';
import { classOfMessage, dispatcherOf, isInAny, readClasses } from '../../core/seam.js';
import { MessageQueue } from '../../extras/queue.js';

/** Makes a messenger record what it sends, and hold its scheduled deliveries. */
export class Recording {
  /** A channel shares its parent's. */
  held: MessageQueue;
  private readonly record: Message[] = [];

  constructor(messenger: Messenger) {
    const { settings, middleware } = dispatcherOf(messenger);
    this.held = new MessageQueue(messenger, { limit: Infinity });
    settings.holdTask = (task) => this.held.schedule(task);
    const others = middleware.all;
    messenger.use((message, next) => {
      this.record.push(message);
      return next();
    });
    // Outermost, so that it sees what the others drop.
    middleware.all = [...middleware.all.slice(others.length), ...others];
  }

  /** Takes the arguments of `sent`, so that an undefined class from an import cycle is not "all". */
  sent(args: [MessageFamilies?]): Message[] {
    if (args.length === 0) return this.record.slice();
    const classes = readClasses(args[0]);
    return this.record.filter((each) => isInAny(classOfMessage(each), classes));
  }
}
