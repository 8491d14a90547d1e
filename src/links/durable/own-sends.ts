// A messenger that consumes what it stores has run its handlers at the send. The stored copy is
// delivered only if that went wrong, so this watches how each such send ends.
import { isPromise, isThenable } from '../../core/checks.js';
import type { Message } from '../../core/index.js';
import {
  type ClassInfo,
  isInAny,
  type SendTrace,
  type Step,
  type Task,
  type TracedSend,
  type Tracer,
} from '../../core/seam.js';
import { NO_TRACE } from '../../tools/tracing/tracers.js';
import { follow, isOfApplication } from '../link/handlers.js';
import { Seen } from '../link/seen.js';
import type { Frame } from '../link/transport.js';
import { Jobs, sleep } from '../link/waiting.js';

export class OwnSends implements Tracer {
  /** The families that are both stored and consumed. */
  families: readonly ClassInfo[] = [];
  private readonly latest = new WeakMap<object, LocalSend>();
  private readonly running = new Map<string, Promise<void>>();
  /** One that is forgotten is only handled twice. */
  private readonly handled = new Seen();

  begin({ message, info, via }: TracedSend): SendTrace {
    const isWatched = isInAny(info, this.families);
    if (!isWatched || via.startsWith('request')) return NO_TRACE;
    const send = new LocalSend(info, via === 'sendAsync');
    this.latest.set(message, send);
    return send;
  }

  carry(task: () => void): () => void {
    return task;
  }

  /** `storing` ends when the message is stored, or has failed to be. */
  noteStored(message: Message, frame: Frame, storing: Promise<void>): void {
    const send = this.latest.get(message);
    if (send === undefined) return;
    const key = keyOf(frame);
    const ended = send.succeedsAfter(storing).then((isHandled) => {
      if (isHandled) this.handled.add(frame.origin!, frame.serial!);
      this.running.delete(key);
    });
    this.running.set(key, ended);
  }

  async wasHandled(frame: Frame): Promise<boolean> {
    await this.running.get(keyOf(frame));
    return this.handled.has(frame.origin!, frame.serial!);
  }
}

function keyOf({ origin, serial }: Frame): string {
  return `${origin} ${serial}`;
}

class LocalSend implements SendTrace {
  private readonly jobs = new Jobs();
  private isTaken = false;
  private hasFailed = false;

  constructor(
    private readonly info: ClassInfo,
    private readonly isAwaited: boolean,
  ) {}

  async succeedsAfter(storing: Promise<void>): Promise<boolean> {
    await storing;
    do {
      await this.jobs.idle;
      // Under `serial`, the next handler starts a moment after the last has ended.
      if (this.isAwaited) await sleep(0);
    } while (this.jobs.count > 0);
    return this.isTaken && !this.hasFailed;
  }

  watchSend(task: Task): Task {
    this.jobs.start();
    return () => this.runJob(task);
  }

  watchRest(task: Task): Task {
    return task;
  }

  watch(step: Step, task: Task): Task {
    this.jobs.start();
    return () => {
      this.isTaken ||= isOfApplication(step, this.info);
      return this.runJob(task);
    };
  }

  noteStop(): void {}

  noteDropped(): void {
    this.endJob(true);
  }

  noteError(): void {
    this.hasFailed = true;
  }

  noteEnd(errors: readonly unknown[]): void {
    if (errors.length > 0) this.hasFailed = true;
  }

  private runJob(job: () => unknown): unknown {
    try {
      const result = job();
      if (isPromise(result) || (this.isAwaited && isThenable(result)))
        return follow(result, this.endJob);
      this.endJob(false);
      return result;
    } catch (error) {
      this.endJob(true);
      throw error;
    }
  }

  private readonly endJob = (hasFailed: boolean): void => {
    this.hasFailed ||= hasFailed;
    this.jobs.end();
  };
}
