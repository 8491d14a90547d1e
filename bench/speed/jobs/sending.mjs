// Sending to subscriptions that hold still.
import { range } from '../../figures.mjs';
import { COUNT, lines, messageClass, messageType, sender } from './source.mjs';

const flat = (count) => range(count).map((i) => messageType(`Type${i}x`));
const topics = (types, count) => types.flatMap(({ name }) => range(count).map(() => name));
const hears = (topic, type) => topic === type.name || type.ancestors.includes(topic);

const families = range(4).map((i) => `Family${i}x`);
const tree = flat(24).map(({ name }, i) => messageType(name, [families[i % 4], 'Message']));
const treeTopics = [...topics(tree, 2), ...families, 'Message'];

function asFunction(contestant, topic, i) {
  return {
    setUp: `const handler${i} = (m) => ${COUNT}; ${contestant.on(topic, `handler${i}`)}`,
    call: `handler${i}(m);`,
  };
}

function asListener(contestant, topic, i) {
  const isDecorated = contestant.isOurs && i % 2 === 1;
  const method = isDecorated ? `handle${i}` : `onMsg${topic === 'Message' ? '' : topic}`;
  return {
    setUp: `class Listener${i} {
        join() { ${contestant.listen(topic, method)} }
        ${method}(m) ${COUNT}
      }
      ${isDecorated ? `handles(${topic})(Listener${i}.prototype, '${method}');` : ''}
      const listener${i} = new Listener${i}();
      listener${i}.join();`,
    call: `listener${i}.${method}(m);`,
  };
}

/** A handler for each topic. A round sends each class once. */
function sending(types, handlerTopics, subscribe = asFunction) {
  const deliveries = types.flatMap((type) => handlerTopics.filter((topic) => hears(topic, type)));
  return {
    deliveriesPerRound: deliveries.length,
    sendsPerRound: types.length,
    warmUpRounds: 1000,
    setUp(contestant) {
      const handlers = handlerTopics.map((topic, i) => ({
        topic,
        ...subscribe(contestant, topic, i),
      }));
      const callsFor = (type) =>
        handlers.filter(({ topic }) => hears(topic, type)).map(({ call }) => call);
      return `
        ${contestant.isOurs ? lines(families, (name) => `class ${name} extends Message {}`) : ''}
        ${lines(types, (type) => messageClass(contestant, type))}
        ${lines(handlers, ({ setUp }) => setUp)}
        ${lines(types, (type) => sender(contestant, type, callsFor(type)))}`;
    },
    round: lines(types, ({ name }) => `send${name}();`),
  };
}

export const listeners = sending(tree, treeTopics, asListener);
export const hierarchy = sending(tree, treeTopics);
export const mixed = sending(flat(24), topics(flat(24), 3));
export const wide = sending(flat(1), topics(flat(1), 1000));
export const five = sending(flat(1), topics(flat(1), 5));
export const one = sending(flat(1), topics(flat(1), 1));
