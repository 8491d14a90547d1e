/**
 * What a durable bridge's handler returns. `sendAsync` waits for it, and gives its failure to the
 * sender even where there is an `onError`, since the sender must know that nothing was stored.
 */
export class Receipt {
  /** Under any other way of sending `wait` is not called, and the bridge reports a failure. */
  constructor(readonly wait: (onFailure: (error: unknown) => void) => Promise<void>) {}
}
