/** Return this from a handler, and no later handler gets the message. */
export const STOP: unique symbol = Symbol('STOP');
