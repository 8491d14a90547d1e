import { isFunction, LIMIT, readOptions, refuseOptions, wrongValue } from '../core/checks.js';
import { classOfMessage } from '../core/classes/arguments.js';
import { MessengerError } from '../core/errors.js';
import { loopStopping } from '../core/loop-guard.js';
import type { Message } from '../core/message.js';
import { dispatcherOf, type Messenger } from '../core/messenger.js';
import { attemptAll } from '../core/several-errors.js';
import type { Scheduler } from '../core/subscriptions/options.js';

/** The options of a `MessageQueue`. */
export interface MessageQueueOptions {
  /** How many messages and tasks may wait. One more is an error. Default 10,000. */
  limit?: number | undefined;
}

/**
 * Holds messages and scheduled handlers until `flush`, which a game calls once a frame.
 *
 * @example
 * const queue = new MessageQueue(hermes);
 * hermes.on(Clicked, move, { scheduler: queue.schedule });
 */
export class MessageQueue {
  private readonly messenger: Messenger;
  private readonly limit: number;
  private tasks: (() => void)[] = [];
  private flushing = false;

  constructor(messenger: Messenger, options?: MessageQueueOptions) {
    dispatcherOf(messenger);
    this.messenger = messenger;
    this.limit = readOptions('MessageQueue', { limit: LIMIT }, options).limit ?? 10_000;
  }

  /** How many messages and tasks wait for the next flush. */
  get size(): number {
    return this.tasks.length;
  }

  /** Queues a message, to be sent by the next flush. */
  post(message: Message): void;
  post(message: Message, options?: unknown): void {
    refuseOptions('post', options);
    classOfMessage(message);
    dispatcherOf(this.messenger).checkOpen();
    this.schedule(() => this.messenger.send(message));
  }

  /** Queues a task. It is bound, so that it can be passed as a `scheduler`. */
  readonly schedule: Scheduler = (task) => {
    if (!isFunction(task)) throw wrongValue('BAD_ARGUMENT', 'a function as the task', task);
    if (this.size >= this.limit) {
      throw new MessengerError(
        'QUEUE_FULL',
        `The queue is full at its limit of ${this.limit}. Flush it more often, or raise "limit".`,
      );
    }
    const { extensions } = dispatcherOf(this.messenger);
    this.tasks.push(
      extensions.reduceRight((inner, each) => each.aroundQueued?.(inner) ?? inner, task),
    );
  };

  /**
   * Runs what is queued, in order, and returns how many there were. What is queued meanwhile waits
   * for the next flush. Errors are thrown at the end, so that one failure loses nothing else.
   */
  flush(): number {
    // A flush inside a flush would let later tasks overtake earlier ones.
    if (this.flushing) return 0;
    const { guard } = dispatcherOf(this.messenger);
    const { tasks } = this;
    let ran = 0;
    const run = (task: () => void): void => {
      // Inside a loop that is being stopped, a message would be refused.
      if (loopStopping(guard) !== undefined) return;
      ran++;
      task();
    };
    this.tasks = [];
    this.flushing = true;
    try {
      attemptAll(tasks, run, 'in the messages and tasks of a queue');
    } finally {
      this.flushing = false;
      this.tasks = tasks.slice(ran).concat(this.tasks);
    }
    return ran;
  }
}
