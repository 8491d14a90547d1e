// Source text that the jobs have in common.

/** The body of every handler. */
export const COUNT = '{ tally.deliveries += m.value; }';

export const lines = (items, line) => items.map(line).join('\n');

export const messageType = (name, ancestors = []) => ({ name, ancestors });

/** Only our messages have a base class. A peer's users need none, and `super()` takes time. */
export function messageClass(contestant, { name, ancestors: [parent = 'Message'] }, more = []) {
  const fields = ['value', ...more];
  const assignments = lines(fields, (field) => `this.${field} = ${field};`);
  return contestant.isOurs
    ? `class ${name} extends ${parent} { constructor(${fields}) { super(); ${assignments} } }`
    : `class ${name} { constructor(${fields}) { ${assignments} } }`;
}

/** Defines `send<name>()`. `calls` is what a program with no library would do in its place. */
export const sender = (contestant, type, calls, more = []) =>
  `function send${type.name}(${more}) {
    const m = new ${type.name}(${[1, ...more]});
    ${contestant.send(type, calls)}
  }`;

/** Defines `pick(length)`, which gives every contestant the same scattered indexes. */
export const PICK_ANY = `let seed = 1;
  function pick(length) {
    seed = (seed * 48271) % 2147483647;
    return seed % length;
  }`;

/** Defines `pick(length)`, which goes round in order, and so gives what was replaced longest ago. */
export const PICK_OLDEST = `let picked = 0;
  function pick(length) {
    return picked++ % length;
  }`;
