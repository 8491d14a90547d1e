// The work, and the most time that each build may take as a share of a peer's.

const range = (length) => Array.from({ length }, (_, i) => i);
const flat = (count) => range(count).map((i) => ({ name: `Type${i}x`, ancestors: [] }));
const each = (types, count) => types.flatMap(({ name }) => range(count).map(() => name));

const families = range(4).map((i) => `Family${i}x`);
const tree = flat(24).map(({ name }, i) => ({ name, ancestors: [families[i % 4], 'Message'] }));
const hierarchy = { families, types: tree, handlers: [...each(tree, 2), ...families, 'Message'] };

export const scenarios = {
  one: {
    types: flat(1),
    handlers: each(flat(1), 1),
    targets: { default: [0.6, 'node:events'] },
  },
  five: {
    types: flat(1),
    handlers: each(flat(1), 5),
    targets: { default: [1.1, 'eval-free'], jit: [0.3, 'eval-free'] },
  },
  mixed: {
    types: flat(24),
    handlers: each(flat(24), 3),
    targets: { default: [1.1, 'eval-free'], jit: [0.9, 'any'] },
  },
  hierarchy: { ...hierarchy, targets: { default: [0.8, 'any'], jit: [0.7, 'any'] } },
  wide: {
    types: flat(1),
    handlers: each(flat(1), 1000),
    targets: { default: [1.1, 'eval-free'] },
  },
  churn: {
    types: flat(1),
    handlers: each(flat(1), 10_000),
    turnover: 300,
    targets: { default: [0.5, 'any'] },
  },
  listeners: { ...hierarchy, objects: true, targets: { default: [1, 'any'], jit: [0.7, 'any'] } },
};

const hears = (topic, type) => topic === type.name || type.ancestors.includes(topic);

/** How many handler calls one round (a send of each class) must make. */
export function deliveriesPerRound({ types, handlers }) {
  return types.flatMap((type) => handlers.filter((topic) => hears(topic, type))).length;
}

/**
 * The body of an async function that returns `run(rounds)`. It is generated so that handlers are
 * distinct functions, as in a real program, and each class is sent from a place of its own.
 */
export function programFor(scenario, contestant) {
  const { families = [], types, handlers, objects, turnover } = scenario;
  const lines = [
    "'use strict';",
    "const { Message, Messenger, handles } = await load('boo-messenger');",
    `const bus = ${contestant.create};`,
    'const tally = { deliveries: 0 };',
    ...families.map((name) => `class ${name} extends Message {}`),
    ...types.map(
      ({ name, ancestors: [parent = 'Message'] }) =>
        `class ${name} extends ${parent} { constructor(value) { super(); this.value = value; } }`,
    ),
  ];
  const body = '{ tally.deliveries += m.value; }';
  let calls;

  if (turnover) {
    const [{ name }] = types;
    // Closures over 100 bodies, as the entities of a game are. With 10,000 bodies the calls alone
    // take longer than any library's bookkeeping, and the row would measure the processor's caches.
    lines.push(`
      const makers = [${range(100).map(() => `() => (m) => ${body}`)}];
      const present = Array.from({ length: ${handlers.length + turnover} }, (_, i) => makers[i % 100]());
      const absent = present.splice(${handlers.length});
      const tokens = present.map((handler) => ${contestant.on(name, 'handler')});
      let seed = 1;
      function turnOver() {
        for (let i = 0; i < ${turnover}; i++) {
          const at = (seed = (seed * 48271) % 2147483647) % present.length;
          const leaving = present[at];
          ${contestant.off(name, 'leaving', 'tokens[at]')};
          const joining = (present[at] = absent[i]);
          tokens[at] = ${contestant.on(name, 'joining')};
          absent[i] = leaving;
        }
      }`);
  } else {
    calls = handlers.map((topic, i) => {
      if (!objects) {
        lines.push(
          `const handler${i} = (m) => ${body};`,
          `${contestant.on(topic, `handler${i}`)};`,
        );
        return `handler${i}(m);`;
      }
      const decorated = i % 2 === 1;
      const method = decorated ? `handle${i}` : `onMsg${topic === 'Message' ? '' : topic}`;
      lines.push(
        `class Listener${i} { ${method}(m) ${body} }`,
        decorated ? `handles(${topic})(Listener${i}.prototype, '${method}');` : '',
        `const listener${i} = new Listener${i}();`,
        `${contestant.listen(topic, `listener${i}`, method)};`,
      );
      return `listener${i}.${method}(m);`;
    });
  }

  for (const type of types) {
    const direct = calls?.filter((_, i) => hears(handlers[i], type));
    lines.push(
      `function send${type.name}() { const m = new ${type.name}(1); ${contestant.send(type, direct)} }`,
    );
  }
  lines.push(`
    return function run(rounds) {
      tally.deliveries = 0;
      for (let round = 0; round < rounds; round++) {
        ${turnover ? 'turnOver();' : ''}
        ${types.map(({ name }) => `send${name}();`).join(' ')}
      }
      return tally.deliveries;
    };`);
  return lines.join('\n');
}
