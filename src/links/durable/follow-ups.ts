/**
 * Follow-ups are messages that handlers send while stored messages are being handled. After an
 * await, the sender cannot be known, so if an unawaited one fails, all those stored messages fail.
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

  /** `storing` never rejects. Call the result if the sender awaits the follow-up itself. */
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
