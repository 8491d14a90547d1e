import { handles, Message, STOP, UnhandledMessage } from 'boo-messenger';

const pick = (list, index) => list[index % list.length];
const describe = (error) =>
  error instanceof AggregateError ? error.errors.flatMap(describe) : [error.code ?? error];

/** Plays a scenario on the messenger that `create` makes, and returns all that could be observed. */
export function play(scenario, create) {
  const [log, tasks, subscriptions] = [[], [], []];
  const controllers = [new AbortController(), new AbortController()];
  // Handlers may subscribe and send without end, so their scripts stop after a while.
  let fuel = 60;
  let serial = 0;

  const sendable = [Message];
  scenario.parents.forEach((parent, i) => {
    const name = `Type${'ABCDE'[i]}`;
    sendable.push({ [name]: class extends pick(sendable, parent) {} }[name]);
  });
  const classes = [...sendable, UnhandledMessage];
  const classesAt = (indexes) => indexes.map((index) => pick(classes, index));
  const serialOf = (message) => message.serial ?? -message.message.serial;

  const filterOf = (index) => (message) => (serialOf(message) + index) % 3 !== 0;
  const optionsOf = ({ filter, scheduler, signal, owner, ...rest }) => ({
    ...rest,
    filter: filter === undefined ? undefined : filterOf(filter),
    scheduler: scheduler && ((task) => tasks.push(task)),
    ...(signal !== undefined && { signal: pick(controllers, signal).signal }),
    ...(owner !== undefined && { owner: pick(listeners, owner) }),
  });

  const handlerOf = (name, script) => (message) => {
    log.push(`${name} gets ${serialOf(message)}`);
    const { operations, catches, end } = pick(scenario.scripts, script);
    if (fuel-- > 0) operations.forEach(catches ? attempt : perform);
    if (end === 'throw') throw `${name} fails`;
    return { stop: STOP, value: {} }[end];
  };

  const methods = new Map();
  const listeners = scenario.listeners.map((specs, number) => {
    const [prototype, declared] = [{}, []];
    specs.forEach(({ script, namedAfter, decorators }, i) => {
      const type = pick(classes, namedAfter);
      const key = decorators.length ? `method${i}` : `onMsg${type.name.replace('Message', '')}`;
      if (key in prototype) return;
      prototype[key] = handlerOf(`listener ${number} ${key}`, script);
      if (!decorators.length) declared.push({ key, namedAfter: type });
      for (const decorator of decorators) {
        const [types, options] = [classesAt(decorator.types), optionsOf(decorator.options)];
        handles(types, options)(prototype, key);
        declared.push({ key, types, options });
      }
    });
    const listener = Object.create(prototype);
    methods.set(listener, declared);
    return listener;
  });

  const messenger = create(
    {
      maxDepth: scenario.maxDepth,
      onError: scenario.onError ? (error) => log.push(`onError: ${describe(error)}`) : undefined,
    },
    { Message, Unhandled: UnhandledMessage, STOP, methodsOf: (listener) => methods.get(listener) },
  );
  const keep = (subscription) => {
    if (!subscriptions.includes(subscription)) subscriptions.push(subscription);
    return subscriptions.indexOf(subscription);
  };
  const messageOf = (type) =>
    Object.assign(new (pick(sendable.slice(1), type))(), { serial: ++serial });
  const scopeOf = (types) => (types ? [classesAt(types)] : []);

  const operations = {
    send: ({ type }) => messenger.send(messageOf(type)),
    retain: ({ type }) => messenger.retain(messageOf(type)),
    on: ({ types, script, options }) => {
      const checked = optionsOf({ ...options, weak: options.owner !== undefined && options.weak });
      return keep(
        messenger.on(classesAt(types), handlerOf(`function ${++serial}`, script), checked),
      );
    },
    listen: ({ types, listener, options }) =>
      keep(messenger.listen(...scopeOf(types), pick(listeners, listener), optionsOf(options))),
    stop: ({ types, listener }) =>
      messenger.stopListening(...scopeOf(types), pick(listeners, listener)),
    handle: ({ handle, action }) => void pick(subscriptions, handle)?.[action](),
    flush: () => tasks.splice(0).forEach((task) => attempt({ op: 'task', task })),
    task: ({ task }) => void task(),
    abort: ({ signal }) => pick(controllers, signal).abort('done'),
    use: ({ filter }) => {
      const name = `middleware ${++serial}`;
      const passes = filter === undefined ? Boolean : filterOf(filter);
      return keep(
        messenger.use((message, next) => {
          log.push(name);
          return passes(message) && next();
        }),
      );
    },
  };
  function perform(operation) {
    log.push(`${operation.op}: ${operations[operation.op](operation)}`);
  }
  function attempt(operation) {
    try {
      perform(operation);
    } catch (error) {
      log.push(`${operation.op} throws ${describe(error)}`);
    }
  }

  scenario.operations.forEach(attempt);
  return [...log, `closed: ${subscriptions.map((each) => each.closed)}`];
}
