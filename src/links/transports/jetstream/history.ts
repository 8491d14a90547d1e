// The server counts a message's deliveries. Which of them were attempts, and how the last one ended,
// is in the message's note. A delivery that no note explains was an attempt that never ended.
import type { Failure } from '../../link/abilities.js';
import type { Notes } from './notes.js';
import type { Received } from './received.js';

/** A message's past with one consumer. */
export interface Past {
  readonly attempts: number;
  /** How the last attempt ended. After `cut off alone`, it was this message that ended its process. */
  readonly last: 'none' | 'cut off' | 'cut off alone' | Failure['error'];
  /** How often in a row it was handed over while no member could take it. */
  readonly unclaimed: number;
}

interface Entry extends Past {
  /** Distinguishes the message from one with the same sequence number in a deleted stream. */
  readonly storedAt: number;
  /** How many deliveries this note accounts for. */
  readonly deliveries: number;
}

const NO_PAST: Past = { attempts: 0, last: 'none', unclaimed: 0 };

export class History {
  past = NO_PAST;
  private noteAt: number | undefined = undefined;

  constructor(
    private readonly notes: Notes | undefined,
    private readonly message: Received,
    private readonly shouldRetry: (error: unknown) => boolean,
  ) {}

  /** Reads the note. A first delivery has none. */
  async load(): Promise<void> {
    const { count, sequence, storedAt } = this.message;
    const note = await this.notes?.read<Entry>(String(sequence));
    const entry = note?.value.storedAt === storedAt ? note.value : undefined;
    const { attempts, last, unclaimed } = entry ?? NO_PAST;
    const unexplained = Math.max(0, count - 1 - (entry?.deliveries ?? 0));
    this.noteAt = note?.sequence;
    this.past = {
      attempts: attempts + unexplained,
      last: unexplained > 0 ? 'cut off' : last,
      unclaimed: this.notes === undefined ? unexplained : unclaimed,
    };
  }

  /** Writes the note for the next delivery. With no changes, this delivery is not an attempt. */
  async note(changes?: Partial<Past>): Promise<void> {
    const { count, sequence, storedAt } = this.message;
    const entry: Entry = { ...this.past, ...changes, storedAt, deliveries: count };
    this.noteAt = await this.notes?.write(String(sequence), entry);
  }

  /** Acknowledges the message. Its note is deleted only after the server has confirmed that. */
  acknowledge(): Promise<void> | void {
    const { noteAt, notes, message } = this;
    if (noteAt === undefined && !message.hasSeenOutage) return message.acknowledge();
    return message.acknowledgeAndConfirm(this.shouldRetry).then(async (isConfirmed) => {
      if (isConfirmed && noteAt !== undefined) await notes!.remove(noteAt);
    });
  }
}
