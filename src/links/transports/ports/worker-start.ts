// A browser's worker whose script throws as it starts stays alive, and says nothing more.
import { MessengerError } from '../../../core/index.js';

const PATIENCE = 1000;

/** Tells such a worker from one that has bridged and then thrown, by asking it. */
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
    }, PATIENCE);
  }

  /** For when it has been heard, or the link closes. */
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
