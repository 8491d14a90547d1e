// A browser drops what is posted to a worker that is not listening yet. So a link says hello until
// another answers, and holds what it is given meanwhile.
import { isObject } from '../../../core/checks.js';
import { MessengerError } from '../../../core/index.js';
import { Deferred } from '../../../extras/waiting.js';
import type { Frame } from '../../link/frames.js';

const MAX_HELD = 10_000;
const FIRST_DELAY = 20;
const MAX_DELAY = 1000;
const WORKER_TIMEOUT = 1000;

// These frames have no `boo`, so a side without the handshake ignores them as other traffic.
export const HELLO = { booHandshake: 'hello' };
export const WELCOME = { booHandshake: 'welcome' };

export function isHello(data: unknown): boolean {
  return isObject(data) && Reflect.get(data, 'booHandshake') === HELLO.booHandshake;
}

export function isOurs(data: unknown): boolean {
  return isObject(data) && ('boo' in data || 'booHandshake' in data || 'booState' in data);
}

export class Handshake {
  readonly done = new Deferred();
  /** Undefined once a frame from another side has arrived. */
  private held: Set<object> | undefined = new Set();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /** `post` does not throw. */
  constructor(private readonly post: (data: object) => void) {
    this.sayHello(FIRST_DELAY);
  }

  /** Queues the frame, and returns a function that cancels it. Undefined after the handshake. */
  hold(frame: object): (() => void) | undefined {
    const { held } = this;
    if (held === undefined) return undefined;
    if (held.size >= MAX_HELD) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${MAX_HELD} messages are held for a side that has not bridged yet, so one was dropped. Await link.ready first.`,
      );
    }
    // Transferred now, as it would be without the wait, so that its sender cannot change it.
    const transfer = (frame as Frame).moved as Transferable[] | undefined;
    const own = transfer ? structuredClone(frame, { transfer }) : frame;
    held.add(own);
    return () => held.delete(own);
  }

  /** Any of our frames shows that another side is there, even a side without the handshake. */
  notice(data: unknown): void {
    if (this.held === undefined || !isOurs(data)) return;
    for (const frame of this.stop()) this.post(frame);
    this.done.resolve();
  }

  /** Returns what was still held. */
  stop(): object[] {
    const held = Array.from(this.held ?? []);
    this.held = undefined;
    clearTimeout(this.timer);
    return held;
  }

  private sayHello(delay: number): void {
    this.timer = setTimeout(() => this.sayHello(Math.min(delay * 2, MAX_DELAY)), delay);
    // Later, so that a port which answers at once finds the link open.
    void Promise.resolve().then(() => this.held && this.post(HELLO));
  }
}

/**
 * A browser's worker whose script throws as it starts stays alive, but silent. This class sends it a
 * `hello`, to tell it from a worker that has called `bridge` and then thrown.
 */
export class WorkerStart {
  /** Set while the worker is taken to have failed. It may yet bridge, after an await. */
  failure: MessengerError | undefined = undefined;
  private isSettled = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly sayHello: () => void,
    private readonly onFailure: (error: MessengerError) => void,
  ) {}

  noteThrown(message: string): void {
    if (this.isSettled || this.timer !== undefined) return;
    this.sayHello();
    this.timer = setTimeout(() => {
      const text = `The worker failed before it had bridged (${message}). Mend its script.`;
      this.failure = new MessengerError('BRIDGE_FAILED', text);
      this.onFailure(this.failure);
    }, WORKER_TIMEOUT);
  }

  /** For when the worker has sent a frame, or the link closes. */
  stop(): void {
    if (this.isSettled) return;
    this.isSettled = true;
    this.failure = undefined;
    clearTimeout(this.timer);
  }
}

export function notLoaded(): MessengerError {
  const text = "The worker's script did not load. Check its address, its imports and its syntax.";
  return new MessengerError('BRIDGE_CLOSED', text);
}
