// Sending alone, and subscribing alone.
//
// A scenario is source text, generated so that handlers are distinct functions, as in a real
// program, and each class is sent from a place of its own. `setUp(contestant)` runs once, with `bus`
// and `tally` in scope, and `round` is what is timed.
import { range } from '../../figures.mjs';

const COUNT = '{ tally.deliveries += m.value; }';

const flat = (count) => range(count).map((i) => ({ name: `Type${i}x`, ancestors: [] }));
const topics = (types, count) => types.flatMap(({ name }) => range(count).map(() => name));
const hears = (topic, type) => topic === type.name || type.ancestors.includes(topic);

const families = range(4).map((i) => `Family${i}x`);
const tree = flat(24).map(({ name }, i) => ({ name, ancestors: [families[i % 4], 'Message'] }));
const treeTopics = [...topics(tree, 2), ...families, 'Message'];

function classesOf(types) {
  const concrete = types.map(
    ({ name, ancestors: [parent = 'Message'] }) =>
      `class ${name} extends ${parent} { constructor(value) { super(); this.value = value; } }`,
  );
  return [...families.map((name) => `class ${name} extends Message {}`), ...concrete].join('\n');
}

const sender = (type, contestant, calls) =>
  `function send${type.name}() { const m = new ${type.name}(1); ${contestant.send(type, calls)} }`;

function asFunction(contestant, topic, i) {
  return {
    setUp: `const handler${i} = (m) => ${COUNT}; ${contestant.on(topic, `handler${i}`)};`,
    call: `handler${i}(m);`,
  };
}

function asListener(contestant, topic, i) {
  const isDecorated = i % 2 === 1;
  const method = isDecorated ? `handle${i}` : `onMsg${topic === 'Message' ? '' : topic}`;
  return {
    setUp: `class Listener${i} { ${method}(m) ${COUNT} }
      ${isDecorated ? `handles(${topic})(Listener${i}.prototype, '${method}');` : ''}
      const listener${i} = new Listener${i}();
      ${contestant.listen(topic, `listener${i}`, method)};`,
    call: `listener${i}.${method}(m);`,
  };
}

/** A handler for each topic. A round sends each class once. */
function sending(types, handlerTopics, subscribe = asFunction) {
  return {
    deliveriesPerRound: types.flatMap((type) => handlerTopics.filter((topic) => hears(topic, type)))
      .length,
    sendsPerRound: types.length,
    warmUpRounds: 1000,
    setUp(contestant) {
      const handlers = handlerTopics.map((topic, i) => ({
        topic,
        ...subscribe(contestant, topic, i),
      }));
      const callsFor = (type) =>
        handlers.filter(({ topic }) => hears(topic, type)).map(({ call }) => call);
      return [
        classesOf(types),
        ...handlers.map(({ setUp }) => setUp),
        ...types.map((type) => sender(type, contestant, callsFor(type))),
      ].join('\n');
    },
    round: types.map(({ name }) => `send${name}();`).join(' '),
  };
}

// Closures over 100 bodies, as the entities of a game are. With 10,000 bodies the calls alone take
// longer than any library's bookkeeping, and the row would measure the processor's caches.
function churning(size, turnover) {
  const [type] = flat(1);
  return {
    deliveriesPerRound: size,
    warmUpRounds: 1,
    setUp: (contestant) => `${classesOf([type])}
      const makers = [${range(100).map(() => `() => (m) => ${COUNT}`)}];
      const present = Array.from({ length: ${size + turnover} }, (_, i) => makers[i % 100]());
      const absent = present.splice(${size});
      const tokens = present.map((handler) => ${contestant.on(type.name, 'handler')});
      let seed = 1;
      function turnOver() {
        for (let i = 0; i < ${turnover}; i++) {
          const at = (seed = (seed * 48271) % 2147483647) % present.length;
          const leaving = present[at];
          ${contestant.off(type.name, 'leaving', 'tokens[at]')};
          const joining = (present[at] = absent[i]);
          tokens[at] = ${contestant.on(type.name, 'joining')};
          absent[i] = leaving;
        }
      }
      ${sender(type, contestant)}`,
    round: `turnOver(); send${type.name}();`,
  };
}

export const scenarios = {
  listeners: sending(tree, treeTopics, asListener),
  hierarchy: sending(tree, treeTopics),
  churn: churning(10_000, 300),
  mixed: sending(flat(24), topics(flat(24), 3)),
  wide: sending(flat(1), topics(flat(1), 1000)),
  five: sending(flat(1), topics(flat(1), 5)),
  one: sending(flat(1), topics(flat(1), 1)),
};
