// How each library spells the same work, as source text. Every contestant gets a program of its
// own, with no adapter between the benchmark and the library.

const topicsOf = (type) => [type.name, ...type.ancestors];

/** A string emitter serves a hierarchy by emitting once for each level. */
function emitter(create, { evaluates = false, unbinds = false } = {}) {
  const on = (topic, handler) => `bus.on('${topic}', ${handler})`;
  const off = (topic, handler, token) =>
    unbinds ? `${token}()` : `bus.off('${topic}', ${handler})`;
  return {
    isEvalFreePeer: !evaluates,
    create,
    on,
    off,
    onIf: (topic, condition, body) => on(topic, `(m) => { if (${condition}) ${body} }`),
    // An object subscribes one closure for each handler, and keeps what it needs to leave.
    join(object, topics) {
      const closures = topics.map((topic) => `(m) => ${object}.onMsg${topic}(m)`);
      if (unbinds)
        return `${object}.handles = [${topics.map((topic, i) => on(topic, closures[i]))}];`;
      const calls = topics.map((topic, i) => on(topic, `${object}.handles[${i}]`));
      return `${object}.handles = [${closures}]; ${calls.join('; ')};`;
    },
    leave: (object, topics) =>
      topics
        .map((topic, i) => off(topic, `${object}.handles[${i}]`, `${object}.handles[${i}]`))
        .join('; '),
    listen: (topic, listener, method) => `bus.on('${topic}', (m) => ${listener}.${method}(m))`,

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
    onIf: (topic, condition, body) =>
      `bus.on(${topic}, (m) => ${body}, { filter: (m) => ${condition} })`,
    join: (object) => `bus.listen(${object});`,
    leave: (object) => `bus.stopListening(${object});`,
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
    onIf: () => '',
    listen: () => '',
    join: (object) => `bus.add(${object});`,
    leave: (object) => `bus.delete(${object});`,
    off: (topic, handler) => `bus.delete(${handler})`,
    send: (type, calls) => calls?.join(' ') ?? 'for (const handler of bus) handler(m);',
  },
};
