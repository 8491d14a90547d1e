// A scenario is plain data. Its numbers are indexes, taken modulo whatever they choose from.
import fc from 'fast-check';

const index = fc.nat(11);
const sometimes = (arbitrary, outOf = 4) =>
  fc.oneof({ weight: outOf - 1, arbitrary: fc.constant(undefined) }, arbitrary);
const flag = sometimes(fc.constant(true), 6);
const types = fc.array(index, { minLength: 1, maxLength: 2 });

const shared = {
  priority: sometimes(fc.integer({ min: -1, max: 1 })),
  filter: sometimes(index, 6),
  exact: flag,
  scheduler: flag,
  replay: sometimes(fc.boolean()),
};
const lifetime = { signal: sometimes(index, 8), weak: flag };
const op = (name, fields = {}) => fc.record({ op: fc.constant(name), ...fields });
const often = (weight, arbitrary) => ({ weight, arbitrary });

const operation = fc.oneof(
  often(10, op('send', { type: index })),
  often(2, op('retain', { type: index })),
  often(
    5,
    op('on', {
      types,
      script: index,
      options: fc.record({ ...shared, ...lifetime, once: flag, owner: sometimes(index) }),
    }),
  ),
  often(
    5,
    op('listen', {
      types: fc.option(types, { freq: 2 }),
      listener: index,
      options: fc.record({ ...shared, ...lifetime }),
    }),
  ),
  often(2, op('stop', { types: fc.option(types, { freq: 2 }), listener: index })),
  often(
    5,
    op('handle', { handle: index, action: fc.constantFrom('pause', 'resume', 'unsubscribe') }),
  ),
  often(2, op('flush')),
  op('abort', { signal: index }),
  op('use', { filter: sometimes(index) }),
);

/** What a handler does when it runs. */
const script = fc.record({
  operations: fc.array(operation, { maxLength: 2 }),
  catches: fc.boolean(),
  end: sometimes(fc.constantFrom('stop', 'throw', 'value'), 3),
});

const decorator = fc.record({ types, options: fc.record({ ...shared, once: flag }) });
const method = fc.record({
  script: index,
  namedAfter: index,
  decorators: fc.array(decorator, { maxLength: 2 }),
});

export const scenario = fc.record({
  parents: fc.array(index, { minLength: 1, maxLength: 5 }),
  listeners: fc.array(fc.array(method, { minLength: 1, maxLength: 3 }), {
    minLength: 1,
    maxLength: 3,
  }),
  scripts: fc.array(script, { minLength: 1, maxLength: 4 }),
  operations: fc.array(operation, { minLength: 5, maxLength: 30, size: 'max' }),
  maxDepth: fc.integer({ min: 1, max: 5 }),
  onError: fc.boolean(),
});
