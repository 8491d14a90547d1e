// The limits of one untrusted client: its message rate, requests in flight and waiting bytes.
import { MessengerError } from '../../../core/index.js';

export interface ClientLimits {
  readonly maxBytes: number;
  readonly maxRate: number;
  readonly maxRequests: number;
}

/** A client may spend this many seconds' worth at once, as after a stall or a reconnect. */
const SECONDS_OF_BURST = 10;
const KIBIBYTE = 1024;
const MEBIBYTE = 2 ** 20;
/** How many of the largest frames may wait for a schema or a responder. */
const LARGEST_WAITING = 16;

/** Each method throws past a limit. */
export class RateLimiter {
  /** The size of the frame that is being read. */
  bytesOfFrame = 0;
  private tokens: number;
  private lastCounted = performance.now();
  private requests = 0;
  private waitingBytes = 0;
  /** It grows with `maxBytes`, so that raising that is enough. */
  private readonly largestFrame: number;

  constructor(private readonly limits: ClientLimits) {
    this.tokens = limits.maxRate * SECONDS_OF_BURST;
    this.largestFrame = Math.max(limits.maxBytes, MEBIBYTE);
  }

  countFrame(bytes: number): void {
    this.count(1 + Math.floor((bytes * KIBIBYTE) / this.largestFrame));
  }

  /** A token bucket. The unit of cost is one small message. */
  count(cost: number): void {
    const { maxRate } = this.limits;
    if (maxRate === Infinity) return;
    const now = performance.now();
    const earned = ((now - this.lastCounted) * maxRate) / 1000;
    this.tokens = Math.min(this.tokens + earned, maxRate * SECONDS_OF_BURST) - cost;
    this.lastCounted = now;
    if (this.tokens >= 0) return;
    throw new MessengerError(
      'TOO_FAST',
      `The client sends more than ${maxRate} messages a second, where a large or a refused one counts as several. Send less, or raise "maxRate".`,
    );
  }

  /** Counts the frame that is being read as waiting, until the result is called. */
  countWaiting(): () => void {
    const bytes = this.bytesOfFrame;
    const most = this.largestFrame * LARGEST_WAITING;
    if (this.waitingBytes + bytes > most) {
      throw new MessengerError(
        'QUEUE_FULL',
        `More than ${most} bytes from the client wait for a schema or a responder. Send less at a time.`,
      );
    }
    this.waitingBytes += bytes;
    return () => (this.waitingBytes -= bytes);
  }

  /** The same, for a request in flight. */
  countRequest(): () => void {
    const { maxRequests } = this.limits;
    if (this.requests >= maxRequests) {
      throw new MessengerError(
        'QUEUE_FULL',
        `The client has more than ${maxRequests} requests in flight. Ask fewer at a time, or raise "maxRequests".`,
      );
    }
    const release = this.countWaiting();
    this.requests++;
    return () => {
      this.requests--;
      release();
    };
  }
}
