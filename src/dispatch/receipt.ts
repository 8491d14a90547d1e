/**
 * What a durable bridge's handler returns. `sendAsync` waits for it, and gives its failure to the
 * sender even where there is an `onError`, since the sender must know that nothing was stored.
 */
export class Receipt {
  /** Stays false under any other way of sending, and then the failure is the bridge's to report. */
  isAwaited = false;

  constructor(readonly stored: Promise<void>) {}
}
