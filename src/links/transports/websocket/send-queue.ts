import { MessengerError } from '../../../core/index.js';

// A full queue, sent at once, stays within a server's default limits for a client.
const MAX_QUEUED_FRAMES = 10_000;
const MAX_QUEUED_BYTES = 8 * 2 ** 20;

interface QueuedFrame {
  readonly text: string;
  /** Set for a request. */
  readonly call: string | undefined;
}

/** The frames that wait for a socket to open. */
export class SendQueue {
  private readonly frames = new Set<QueuedFrame>();
  private bytes = 0;

  constructor(private readonly maxBuffered: number) {}

  /** The result removes the frame from the queue. */
  add(text: string, call: string | undefined): () => void {
    if (
      this.frames.size >= MAX_QUEUED_FRAMES ||
      this.bytes > Math.min(MAX_QUEUED_BYTES, this.maxBuffered)
    ) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${this.frames.size} messages are held for a socket that is not open, so one was dropped. Send less while it is away.`,
      );
    }
    const frame = { text, call };
    this.frames.add(frame);
    this.bytes += text.length;
    return () => {
      if (this.frames.delete(frame)) this.bytes -= text.length;
    };
  }

  calls(): Set<string | undefined> {
    return new Set(Array.from(this.frames, ({ call }) => call));
  }

  takeAll(): QueuedFrame[] {
    const all = Array.from(this.frames);
    this.frames.clear();
    this.bytes = 0;
    return all;
  }
}
