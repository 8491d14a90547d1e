// A messenger that consumes what it stores has already run its handlers during the send. The stored
// copy is delivered only if they failed, so this file records how each such send ends.
import {
  type ClassInfo,
  isInAny,
  type ObservedSend,
  observeSends,
  type ObservingExtension,
  type SendObserver,
} from '../../core/extension.js';
import type { Message, Messenger } from '../../core/index.js';
import { RunningHandlers } from '../../extras/running-handlers.js';
import { type Frame, messageKeyOf } from '../link/frames.js';
import { MessageIdSet } from '../link/message-ids.js';

export class OwnSends implements ObservingExtension {
  private families: readonly ClassInfo[] = [];
  private stop: (() => void) | undefined = undefined;
  /** The handlers of the latest send of each message. */
  private readonly latest = new WeakMap<object, RunningHandlers>();
  private readonly running = new Map<string, Promise<void>>();
  /** If the set drops an old id, the only harm is that the message is handled twice. */
  private readonly handled = new MessageIdSet();

  constructor(private readonly messenger: Messenger) {}

  /** Takes the families that are both stored and consumed. With none, no send is slowed. */
  watch(families: readonly ClassInfo[]): void {
    this.families = families;
    this.stop?.();
    this.stop = families.length > 0 ? observeSends(this.messenger, this) : undefined;
  }

  observeSend(send: ObservedSend): SendObserver | undefined {
    if (!isInAny(send.info, this.families) || send.via.startsWith('request')) return undefined;
    const handlers = new RunningHandlers();
    this.latest.set(send.message, handlers);
    return handlers.observe(send, { countsWaiting: true });
  }

  /** `storing` ends when the message is stored, or has failed to be. */
  noteStored(message: Message, frame: Frame, storing: Promise<void>): void {
    const handlers = this.latest.get(message);
    if (handlers === undefined) return;
    const key = messageKeyOf(frame);
    const ended = storing.then(async () => {
      await handlers.idle;
      if (handlers.wasHandled && !handlers.hasFailed)
        this.handled.add(frame.origin!, frame.serial!);
      this.running.delete(key);
    });
    this.running.set(key, ended);
  }

  async wasHandled(frame: Frame): Promise<boolean> {
    await this.running.get(messageKeyOf(frame));
    return this.handled.has(frame.origin!, frame.serial!);
  }
}
