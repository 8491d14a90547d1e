// How each library spells the same work, as source text. Every contestant gets a program of its
// own, with no adapter between the benchmark and the library.

const topicsOf = (type) => [type.name, ...type.ancestors];

/** A string emitter serves a hierarchy by emitting once for each level. */
function emitter(create, { evaluates = false, unbinds = false } = {}) {
  return {
    peer: true,
    evaluates,
    create,
    on: (topic, handler) => `bus.on('${topic}', ${handler})`,
    listen: (topic, listener, method) => `bus.on('${topic}', (m) => ${listener}.${method}(m))`,
    off: (topic, handler, token) => (unbinds ? `${token}()` : `bus.off('${topic}', ${handler})`),
    send: (type) =>
      topicsOf(type)
        .map((topic) => `bus.emit('${topic}', m);`)
        .join(' '),
  };
}

function messenger(create) {
  return {
    create,
    on: (topic, handler) => `bus.on(${topic}, ${handler})`,
    listen: (topic, listener) => `bus.listen(${listener})`,
    off: (topic, handler, token) => `${token}.unsubscribe()`,
    send: () => 'bus.send(m);',
  };
}

export const contestants = {
  default: messenger('new Messenger()'),
  jit: messenger("(await load('boo-messenger/jit')).jit(new Messenger())"),
  'node:events': emitter("new (await load('node:events')).EventEmitter().setMaxListeners(0)"),
  eventemitter3: emitter("new (await load('eventemitter3')).EventEmitter()"),
  mitt: emitter("(await load('mitt')).default()"),
  nanoevents: emitter("(await load('nanoevents')).createNanoEvents()", { unbinds: true }),
  tseep: emitter("new (await load('tseep')).EventEmitter().setMaxListeners(Infinity)", {
    evaluates: true,
  }),
  'tseep safe': emitter(
    "new (await load('tseep/lib/ee-safe.js')).EventEmitter().setMaxListeners(Infinity)",
  ),
  direct: {
    create: 'new Set()',
    on: (topic, handler) => `bus.add(${handler})`,
    listen: () => '',
    off: (topic, handler) => `bus.delete(${handler})`,
    send: (type, calls) => calls?.join(' ') ?? 'for (const handler of bus) handler(m);',
  },
};
