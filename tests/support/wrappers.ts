/** The ways in which users wrap a transport to see what it sends. Each calls `see` with the envelope. */
export const wrappers = Object.entries({
  'spreads what open returns': (open, see) => ({
    ...open,
    send(envelope) {
      see(envelope);
      open.send(envelope);
    },
  }),
  'replaces send': (open, see) => {
    const send = open.send.bind(open);
    open.send = (envelope) => {
      see(envelope);
      send(envelope);
    };
    return open;
  },
  'returns an object of its own': (open, see) => ({
    ready: open.ready,
    close: () => open.close(),
    send(envelope) {
      see(envelope);
      open.send({ ...envelope });
    },
  }),
}).map(([name, wrapOpen]) => [
  name,
  (transport, see) => ({ open: (host) => wrapOpen(transport.open(host), see) }),
]);
