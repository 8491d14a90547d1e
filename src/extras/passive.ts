/** Handlers that only pass a message on, to a stream's reader or over a bridge. */
export const passiveHandlers = new WeakSet<object>();
