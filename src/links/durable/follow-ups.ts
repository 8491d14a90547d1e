/**
 * What is stored while stored messages are being handled. Nothing tells which handler made a send
 * after an await, so each of those messages answers for all the sends that nobody awaits.
 */
export class FollowUps {
  /** How many stored messages the messenger is handling. */
  handling = 0;
  private readonly unawaited = new Set<Promise<void>>();
  private lastFailure: { error: unknown } | undefined = undefined;

  /** Runs a message's handlers, and throws if a follow-up that they left behind was not stored. */
  async around<T>(handle: () => Promise<T>): Promise<T> {
    const failureBefore = this.lastFailure;
    this.handling++;
    try {
      const result = await handle();
      if (this.unawaited.size > 0) await Promise.all(this.unawaited);
      if (this.lastFailure !== failureBefore) throw this.lastFailure!.error;
      return result;
    } finally {
      this.handling--;
    }
  }

  /** `storing` never rejects. The result is for when the sender turns out to wait for it. */
  add(storing: Promise<void>): () => void {
    const remove = (): void => void this.unawaited.delete(storing);
    this.unawaited.add(storing);
    void storing.then(remove);
    return remove;
  }

  noteFailure(error: unknown): void {
    this.lastFailure = { error };
  }
}
