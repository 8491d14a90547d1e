// What the members of a consumer tell each other, in a stream that keeps the latest note of a subject.
import { JetStreamApiCodes } from '@nats-io/jetstream';
import { isTransient, retrying, type Server } from './server.js';

export const notesStreamOf = (stream: string): string => `${stream}-notes`;
export const notesSubjectOf = (stream: string): string => `_BOO.${stream}.notes`;

export interface Note<T> {
  readonly value: T;
  /** Its sequence number in the stream of notes. */
  readonly sequence: number;
}

export class Notes {
  private readonly stream: string;
  private readonly prefix: string;

  /** `mayRetry` is called after each transient failure. */
  constructor(
    private readonly server: Server,
    stream: string,
    consumer: string,
    private readonly mayRetry: () => boolean,
  ) {
    this.stream = notesStreamOf(stream);
    this.prefix = `${notesSubjectOf(stream)}.${consumer}.`;
  }

  async read<T>(key: string): Promise<Note<T> | undefined> {
    const query = { last_by_subj: this.prefix + key };
    const stored = await this.ask(() => this.server.manager.streams.getMessage(this.stream, query));
    return stored === null ? undefined : { value: stored.json<T>(), sequence: stored.seq };
  }

  async write(key: string, value: object): Promise<number> {
    const data = JSON.stringify(value);
    return (await this.ask(() => this.server.client.publish(this.prefix + key, data))).seq;
  }

  /** Does nothing unless `before` is still the latest. */
  async replace(key: string, before: Note<unknown> | undefined, value: object): Promise<void> {
    const expect = { lastSubjectSequence: before?.sequence ?? 0 };
    const data = JSON.stringify(value);
    try {
      await this.ask(() => this.server.client.publish(this.prefix + key, data, { expect }));
    } catch (error) {
      const { StreamWrongLastSequence, StreamWrongLastSequenceUnknown } = JetStreamApiCodes;
      const { code } = error as { code?: number };
      if (code !== StreamWrongLastSequence && code !== StreamWrongLastSequenceUnknown) throw error;
    }
  }

  /** A leftover note does no harm, so this tries once, and never rejects. */
  async remove(sequence: number): Promise<void> {
    await this.server.manager.streams.deleteMessage(this.stream, sequence, false).catch(() => {});
  }

  private ask<T>(request: () => Promise<T>): Promise<T> {
    return retrying(request, (error) => isTransient(error) && this.mayRetry());
  }
}
