// Game objects that come and go, and listen for as long as they are there.
import { range } from '../../figures.mjs';
import {
  COUNT,
  lines,
  messageClass,
  messageType,
  PICK_ANY,
  PICK_OLDEST,
  sender,
} from './source.mjs';

const TOPICS = ['Tick', 'Draw', 'Hit', 'Pause'];
const OBJECT_CLASSES = 8;
const OTHER_METHODS = 8;

const objectClass = (contestant, i) => `class Thing${i} {
  constructor() { this.x = 0; this.y = 0; this.health = ${i}; }
  join() { ${contestant.join(TOPICS)} }
  leave() { ${contestant.leave(TOPICS)} }
  ${lines(TOPICS, (topic) => `onMsg${topic}(m) ${COUNT}`)}
  ${lines(range(OTHER_METHODS), (n) => `move${n}() { this.x += ${n}; }`)}
}`;

/** Defines `objects`, `spawn()`, which makes one more that listens, and a sender for each topic. */
function world(contestant, size) {
  const types = TOPICS.map((topic) => messageType(topic));
  const calls = ({ name }) => [`for (const object of bus) object.onMsg${name}(m);`];
  return `
    ${lines(types, (type) => messageClass(contestant, type))}
    ${lines(types, (type) => sender(contestant, type, calls(type)))}
    ${lines(range(OBJECT_CLASSES), (i) => objectClass(contestant, i))}
    const things = [${range(OBJECT_CLASSES).map((i) => `Thing${i}`)}];
    let spawned = 0;
    function spawn() {
      const object = new things[spawned++ % ${OBJECT_CLASSES}]();
      object.join();
      return object;
    }
    const objects = Array.from({ length: ${size} }, spawn);`;
}

/** `choosing` defines `pick(length)`, which gives the index of the next object to leave. */
const frames = (choosing) => ({
  deliveriesPerRound: 4000,
  warmUpRounds: 10,
  setUp: (contestant) => `${world(contestant, 1000)} ${choosing}`,
  round: `
    for (let i = 0; i < 20; i++) {
      const at = pick(objects.length);
      objects[at].leave();
      objects[at] = spawn();
    }
    ${lines(TOPICS, (topic) => `send${topic}();`)}`,
});

// Who leaves decides a peer's time. The front of an array is cheap to remove and its middle is
// dear, and a fixed order of classes is easy on the processor. So there is a job for each case.
export const frame = frames(PICK_ANY);
export const parade = frames(PICK_OLDEST);

/** `frame` with every object under one signal. No peer has signals, so this is for our builds. */
export const scene = {
  ...frame,
  setUp: (contestant) => `const lifetime = new AbortController();
    ${frame.setUp({ ...contestant, join: () => 'bus.listen(this, { signal: lifetime.signal });' })}`,
};

export const shots = {
  deliveriesPerRound: 201,
  warmUpRounds: 200,
  setUp: (contestant) => world(contestant, 200),
  round: 'const shot = spawn(); sendHit(); shot.leave();',
};
