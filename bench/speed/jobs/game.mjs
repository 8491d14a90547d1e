// What a game does with a bus. Each job is a program for one contestant: see `sending.mjs`.
import { range } from '../../figures.mjs';

const MESSAGES = ['Tick', 'Draw', 'Hit', 'Pause'];
const OBJECT_CLASSES = 8;
const OTHER_METHODS = 8;
const COUNT = '{ tally.deliveries += m.value; }';

const messageClass = (name) =>
  `class ${name} extends Message { constructor(value, key) { super(); this.value = value; this.key = key; } }`;

const sender = (name, contestant, calls) =>
  `function send${name}(key) { const m = new ${name}(1, key); ${contestant.send({ name, ancestors: [] }, calls)} }`;

/** Defines `spawn()`, which makes an object that listens, `leave(object)`, and a sender for each message. */
function gameObjects(contestant) {
  const classes = range(OBJECT_CLASSES).map(
    (i) => `class Thing${i} {
      constructor() { this.x = 0; this.y = 0; this.health = ${i}; this.handles = undefined; }
      ${MESSAGES.map((name) => `onMsg${name}(m) ${COUNT}`).join('\n')}
      ${range(OTHER_METHODS)
        .map((n) => `move${n}() { this.x += ${n}; }`)
        .join('\n')}
    }`,
  );
  const direct = (name) => [`for (const object of bus) object.onMsg${name}(m);`];
  return `
    ${MESSAGES.map(messageClass).join('\n')}
    ${classes.join('\n')}
    const things = [${range(OBJECT_CLASSES).map((i) => `Thing${i}`)}];
    let spawned = 0;
    function spawn() {
      const object = new things[spawned++ % ${OBJECT_CLASSES}]();
      ${contestant.join('object', MESSAGES)}
      return object;
    }
    function leave(object) { ${contestant.leave('object', MESSAGES)} }
    ${MESSAGES.map((name) => sender(name, contestant, direct(name))).join('\n')}`;
}

export const jobs = {
  frame: {
    deliveriesPerRound: 4000,
    warmUpRounds: 10,
    setUp: (contestant) => `${gameObjects(contestant)}
      const objects = Array.from({ length: 1000 }, spawn);
      let seed = 1;`,
    round: `
      for (let i = 0; i < 20; i++) {
        const at = (seed = (seed * 48271) % 2147483647) % objects.length;
        leave(objects[at]);
        objects[at] = spawn();
      }
      ${MESSAGES.map((name) => `send${name}();`).join(' ')}`,
  },
  shots: {
    deliveriesPerRound: 201,
    warmUpRounds: 200,
    setUp: (contestant) => `${gameObjects(contestant)}
      const objects = Array.from({ length: 200 }, spawn);`,
    round: 'const shot = spawn(); sendHit(); leave(shot);',
  },
  filters: {
    deliveriesPerRound: 1,
    warmUpRounds: 1000,
    setUp(contestant) {
      const conditions = range(20).map((i) => `m.key === ${i}`);
      return `${messageClass('Hit')}
        ${conditions.map((condition) => `${contestant.onIf('Hit', condition, COUNT)};`).join('\n')}
        ${sender(
          'Hit',
          contestant,
          conditions.map((condition) => `if (${condition}) ${COUNT}`),
        )}`;
    },
    round: 'sendHit(round % 20);',
  },
};
