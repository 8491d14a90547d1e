// The client has no back-pressure, and drops what it is given while it reconnects. This holds
// messages meanwhile, and asks the server now and then to confirm what it has read.
import { MessengerError } from '../../../core/index.js';
import { type FullClient, type Outgoing, publish } from './client.js';

const MIB = 2 ** 20;
/** The limits on unconfirmed bytes: in a burst, and while the server is offline or silent. */
const MAX_IN_A_BURST = 64 * MIB;
const MAX_WHILE_OFFLINE = 8 * MIB;
/** About what the client spends on a message besides its payload. */
const OVERHEAD = 100;
const CHECK_EVERY = 1000;
/** Counted in checks, so that a busy process does not take its own delay for the server's. */
const CHECKS_UNTIL_SILENT = 3;

export class Outbox {
  /** Bytes that are held, or that the server has not confirmed. */
  private unconfirmed = 0;
  /** Defined while the connection is down. */
  private held: Set<Outgoing> | undefined = undefined;
  /** What was published before the server first answered: the connection may have been down. */
  private early: Set<Outgoing> | undefined = new Set();
  private isAsking = false;
  private unansweredChecks = 0;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(
    private readonly client: FullClient,
    private readonly report: (error: unknown) => void,
  ) {}

  get isEmpty(): boolean {
    return this.unconfirmed === 0;
  }

  get heldCount(): number {
    return this.held?.size ?? 0;
  }

  /** The result, if any, cancels a message that is still held. */
  send(message: Outgoing): (() => void) | void {
    const { held } = this;
    const size = message.data.length + OVERHEAD;
    const isOffline = held !== undefined || this.unansweredChecks >= CHECKS_UNTIL_SILENT;
    if (this.unconfirmed > (isOffline ? MAX_WHILE_OFFLINE : MAX_IN_A_BURST)) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${Math.round(this.unconfirmed / MIB)} MiB wait for the NATS server, so a message was dropped. Check the server, or send more slowly.`,
      );
    }
    if (held === undefined) publish(this.client, message);
    this.unconfirmed += size;
    if (held === undefined) this.keepChecking();
    const kept = held ?? this.early;
    if (kept === undefined) return;

    // A copy, since the encoder's buffer is shared with much else.
    const copy = { ...message, data: Uint8Array.from(message.data) };
    kept.add(copy);
    return () => {
      if (kept.delete(copy) && kept === this.held) this.unconfirmed -= size;
    };
  }

  noteReached(): void {
    this.early = undefined;
  }

  disconnected(): void {
    this.held ??= this.early ?? new Set();
    if (this.held.size === 0) this.unconfirmed = 0;
    this.early = undefined;
    this.stop();
  }

  reconnected(): void {
    const held = this.held ?? [];
    this.held = undefined;
    this.unconfirmed = 0;
    for (const message of held) {
      try {
        this.send(message);
      } catch (error) {
        this.report(error);
      }
    }
  }

  /** Resolves once the server has read all that was published before. */
  async confirm(): Promise<void> {
    const bytes = this.unconfirmed;
    await this.client.flush();
    this.noteReached();
    this.unconfirmed = Math.max(0, this.unconfirmed - bytes);
    this.unansweredChecks = 0;
  }

  /** Forgets what was published, which has either arrived or is lost. */
  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.unansweredChecks = 0;
    if (this.held === undefined) this.unconfirmed = 0;
  }

  private keepChecking(): void {
    this.timer ??= setInterval(() => this.check(), CHECK_EVERY);
    if (this.unconfirmed > MIB) this.ask();
  }

  private check(): void {
    if (this.isEmpty) return this.stop();
    if (!this.isAsking) return this.ask();
    if (++this.unansweredChecks !== CHECKS_UNTIL_SILENT) return;
    const text = `The NATS server has been silent for ${CHECKS_UNTIL_SILENT * CHECK_EVERY} ms, and messages wait for it. Check the server and the network.`;
    this.report(new MessengerError('BRIDGE_FAILED', text));
  }

  private ask(): void {
    if (this.isAsking) return;
    this.isAsking = true;
    // It fails only with the connection, and that is reported as such.
    const done = (): boolean => (this.isAsking = false);
    this.confirm().then(done, done);
  }
}
