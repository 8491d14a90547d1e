/** Which delivery of a stored message this is. */
export interface Delivery {
  /** The same in every attempt and every process, so that a handler can tell a repeat. */
  readonly id: string;
  /** From 1. A crash counts too. */
  readonly attempt: number;
}

/** @internal */
export const deliveries = new WeakMap<object, Delivery>();

/** Undefined unless the message came from a stream. */
export function deliveryOf(message: object): Delivery | undefined {
  return deliveries.get(message);
}
