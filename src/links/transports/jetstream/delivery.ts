// Lets a handler ask which delivery of a stored message it is handling.
/** Which delivery of a stored message this is. */
export interface Delivery {
  /** The same in every attempt and every process, so that a handler can detect a duplicate. */
  readonly id: string;
  /** Counted from 1. An attempt that ended in a crash counts too. */
  readonly attempt: number;
  /** Aborts when the link stops waiting for this attempt: at `handlerTimeout`, or as it closes. */
  readonly signal: AbortSignal;
}

/** @internal What is known of a message that came from a stream. */
export class DeliveryState {
  private controller: AbortController | undefined = undefined;
  private delivery: Delivery | undefined = undefined;

  /** `stream` is the identity of the one that it came from. */
  constructor(
    private readonly message: { readonly id: string },
    private readonly attempt: number,
    readonly stream: string,
  ) {}

  /** The signal is made when it is read, and is not enumerable, so a delivery can be logged or compared. */
  asDelivery(): Delivery {
    return (this.delivery ??= Object.defineProperty(
      { id: this.message.id, attempt: this.attempt } as Delivery,
      'signal',
      { get: () => (this.controller ??= new AbortController()).signal },
    ));
  }

  abort(reason: Error): void {
    (this.controller ??= new AbortController()).abort(reason);
  }
}

/** @internal */
export const deliveries = new WeakMap<object, DeliveryState>();

/** Undefined unless the message came from a stream. */
export function deliveryOf(message: object): Delivery | undefined {
  return deliveries.get(message)?.asDelivery();
}
