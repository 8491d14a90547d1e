// The delivery rules, as directly as they can be written: one list, no cache, nothing from src/.

const lineOf = (type) =>
  type === Function.prototype ? [] : [type, ...lineOf(Object.getPrototypeOf(type))];
const levelOf = (type) => lineOf(type).length;

function throwAll(errors) {
  if (errors.length) throw errors.length > 1 ? new AggregateError(errors) : errors[0];
}

/** `world` has the classes `Message` and `Unhandled`, `STOP`, and each listener's declared methods. */
export class NaiveMessenger {
  all = [];
  retained = [];
  depth = 0;
  tooDeep = false;

  constructor(
    readonly world,
    readonly options,
  ) {}

  open = () => this.all.filter((each) => !each.closed && !each.options.signal?.aborted);
  isLive = (each) => this.open().includes(each) && !each.paused;

  add(parts, options) {
    const set = (change) => () => parts.forEach((part) => Object.assign(part, change));
    const isClosed = () => parts.every((part) => !this.open().includes(part));
    const handle = {
      pause: set({ paused: true }),
      resume: set({ paused: false }),
      unsubscribe: set({ closed: true }),
      get closed() {
        return isClosed();
      },
    };
    this.all.push(...parts.map((part) => Object.assign(part, { options, handle })));
    const errors = [];
    for (const message of [...this.retained]) {
      const calls = this.callsFor(message, parts).filter(
        (call) => call.own.replay ?? options.replay,
      );
      if (!calls.length || !this.retained.includes(message)) continue;
      try {
        this.nested(() => this.deliver(message, calls, false));
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length) handle.unsubscribe();
    throwAll(errors);
    return handle;
  }

  on = (types, handler, options) => this.add([{ types, handler, owner: options.owner }], options);
  use = (middleware) => this.add([{ types: [], middleware }], {});

  listen(...args) {
    const [options, listener, types] = args.reverse();
    const own = this.open().filter((each) => each.listener === listener);
    const wanted = [...new Set(types ?? [undefined])];
    const fresh = wanted.filter((type) => !own.some((each) => each.types?.[0] === type));
    if (!fresh.length) return own.findLast((each) => wanted.includes(each.types?.[0])).handle;
    const spent = own[0]?.spent ?? new Set();
    return this.add(
      fresh.map((type) => ({ types: type && [type], listener, owner: listener, spent })),
      options,
    );
  }

  stopListening(...args) {
    const [owner, types] = args.reverse();
    const matches = (each) => !types || (each.listener && types.includes(each.types?.[0]));
    const ended = this.open().filter((each) => each.owner === owner && matches(each));
    for (const each of ended) each.closed = true;
    return ended.length > 0;
  }

  callsFor(message, subscriptions) {
    const line = lineOf(message.constructor);
    const nearest = (types) => line.find((type) => types.includes(type));
    const { Message, Unhandled } = this.world;
    const calls = [];
    for (const subscription of subscriptions.filter((each) => this.open().includes(each))) {
      const { types, listener, options } = subscription;
      const methods = listener ? this.world.methodsOf(listener) : [{ types, options: {} }];
      const named = nearest(methods.map((method) => method.namedAfter));
      for (const { key, namedAfter, types: decorated, options: own = {} } of methods) {
        const handled = namedAfter ? namedAfter === named && named : nearest(decorated);
        const subscribed = types ? nearest(types) : handled;
        if (!handled || !subscribed) continue;
        if ((own.exact && handled !== line[0]) || (options.exact && subscribed !== line[0]))
          continue;
        if (line[0] === Unhandled && handled === Message && subscribed === Message) continue;
        const priority = own.priority ?? options.priority ?? 0;
        calls.push({ subscription, key, own, priority, level: levelOf(subscribed) });
      }
    }
    return calls.sort((a, b) => b.priority - a.priority || b.level - a.level);
  }

  nested(work) {
    if (this.depth >= this.options.maxDepth) this.tooDeep = true;
    if (this.tooDeep) return false;
    const errors = [];
    let handled;
    this.depth++;
    try {
      handled = work();
    } catch (error) {
      errors.push(error);
    }
    if (--this.depth === 0 && this.tooDeep) {
      this.tooDeep = false;
      this.report({ code: 'MAX_DEPTH' }, errors);
    }
    throwAll(errors);
    return handled;
  }

  report(error, errors) {
    if (this.options.onError) this.options.onError(error);
    else errors.push(error);
  }

  send(message, keep = () => {}) {
    const calls = this.callsFor(message, this.all);
    const through = ([layer, ...rest]) => {
      if (!layer) return keep() || this.deliver(message, calls, true);
      return this.isLive(layer) ? layer.middleware(message, () => through(rest)) : through(rest);
    };
    return this.nested(() => through(this.open().filter((each) => each.middleware)));
  }

  retain(message) {
    return this.send(message, () => {
      this.retained = [
        ...this.retained.filter((each) => each.constructor !== message.constructor),
        message,
      ];
    });
  }

  deliver(message, calls, announce) {
    const [errors, taken] = [[], []];
    for (const call of calls) {
      const { subscription, key, own } = call;
      const { listener, options, spent } = subscription;
      const isLive = () => this.isLive(subscription) && !(own.once && spent.has(key));
      if (this.tooDeep) break;
      if (
        !isLive() ||
        (key && taken.some((each) => each.key === key && each.subscription.listener === listener))
      )
        continue;
      if ([options.filter, own.filter].some((filter) => filter && !filter(message))) continue;
      taken.push(call);
      const run = (failures) => {
        if (!isLive()) return;
        if (own.once) spent.add(key);
        if (options.once) subscription.closed = true;
        try {
          return listener ? listener[key](message) : subscription.handler(message);
        } catch (error) {
          this.report(error, failures);
        }
      };
      const scheduler = own.scheduler ?? options.scheduler;
      if (scheduler) {
        scheduler(() => {
          const failures = [];
          run(failures);
          throwAll(failures);
        });
      } else if (run(errors) === this.world.STOP) break;
    }
    if (announce && !taken.length && !(message instanceof this.world.Unhandled)) {
      const notice = new this.world.Unhandled(message);
      if (this.callsFor(notice, this.all).length) this.send(notice);
    }
    throwAll(errors);
    return taken.length > 0;
  }
}
