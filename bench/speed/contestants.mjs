// How each library's users spell the same work, as source text. Every contestant gets a program of
// its own, with no adapter between the benchmark and the library.
//
// `join`, `leave` and `listen` are the bodies of methods of the listening class. The engine learns
// about each place in the source, so a closure made in one shared function would see every class,
// and be several times as slow as one that a class makes for itself.

const each = (topics, statement) => topics.map(statement).join('\n');

/** For an emitter whose `off` takes the function that `on` was given. */
const leavesByOff = {
  keep: (topic, handler) => `bus.on('${topic}', ${handler});`,
  drop: (topic, handler) => `bus.off('${topic}', ${handler});`,
  listen: (topic, method) => `bus.on('${topic}', (m) => this.${method}(m));`,
  join: (topics) =>
    each(
      topics,
      (topic) => `this.on${topic} = (m) => this.onMsg${topic}(m);
        bus.on('${topic}', this.on${topic});`,
    ),
  leave: (topics) => each(topics, (topic) => `bus.off('${topic}', this.on${topic});`),
};

/** For an emitter that takes a method with its `this`, and so needs no closure. */
const takesContext = {
  ...leavesByOff,
  listen: (topic, method) => `bus.on('${topic}', this.${method}, this);`,
  join: (topics) => each(topics, (topic) => `bus.on('${topic}', this.onMsg${topic}, this);`),
  leave: (topics) => each(topics, (topic) => `bus.off('${topic}', this.onMsg${topic}, this);`),
};

/** For an emitter whose `on` returns the function that undoes it. */
const leavesByUnbind = {
  ...leavesByOff,
  keep: (topic, handler, token) => `${token} = bus.on('${topic}', ${handler});`,
  drop: (topic, handler, token) => `${token}();`,
  join: (topics) =>
    each(
      topics,
      (topic) => `this.unbind${topic} = bus.on('${topic}', (m) => this.onMsg${topic}(m));`,
    ),
  leave: (topics) => each(topics, (topic) => `this.unbind${topic}();`),
};

function emitter(create, style = leavesByOff) {
  return {
    ...style,
    isEvalFreePeer: true,
    create,
    on: (topic, handler) => `bus.on('${topic}', ${handler});`,
    onIf: (topic, condition, body) => `bus.on('${topic}', (m) => { if (${condition}) ${body} });`,
    // A string emitter serves a hierarchy by emitting once for each level.
    send: ({ name, ancestors }) =>
      each([name, ...ancestors], (topic) => `bus.emit('${topic}', m);`),
  };
}

function messenger(create) {
  return {
    isOurs: true,
    create,
    on: (topic, handler) => `bus.on(${topic}, ${handler});`,
    onIf: (topic, condition, body) =>
      `bus.on(${topic}, (m) => ${body}, { filter: (m) => ${condition} });`,
    keep: (topic, handler, token) => `${token} = bus.on(${topic}, ${handler});`,
    drop: (topic, handler, token) => `${token}.unsubscribe();`,
    listen: () => 'bus.listen(this);',
    join: () => 'bus.listen(this);',
    leave: () => 'bus.stopListening(this);',
    send: () => 'bus.send(m);',
  };
}

/** No library: the sender makes the `calls` itself, or goes through a set where they change. */
const direct = {
  create: 'new Set()',
  on: () => '',
  onIf: () => '',
  keep: (topic, handler) => `bus.add(${handler});`,
  drop: (topic, handler) => `bus.delete(${handler});`,
  listen: () => '',
  join: () => 'bus.add(this);',
  leave: () => 'bus.delete(this);',
  send: (type, calls) => calls.join('\n'),
};

const tseep = (entry) =>
  emitter(`new (await load('${entry}')).EventEmitter().setMaxListeners(Infinity)`);

export const contestants = {
  default: messenger('new Messenger()'),
  jit: messenger("(await load('boo-messenger/jit')).jit(new Messenger())"),
  'node:events': emitter("new (await load('node:events')).EventEmitter().setMaxListeners(0)"),
  eventemitter3: emitter("new (await load('eventemitter3')).EventEmitter()", takesContext),
  mitt: emitter("(await load('mitt')).default()"),
  nanoevents: emitter("(await load('nanoevents')).createNanoEvents()", leavesByUnbind),
  tseep: { ...tseep('tseep'), isEvalFreePeer: false },
  'tseep safe': tseep('tseep/lib/ee-safe.js'),
  direct,
};
