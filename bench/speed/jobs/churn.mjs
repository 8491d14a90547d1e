// Functions that subscribe and unsubscribe in a large crowd.
import { range } from '../../figures.mjs';
import { COUNT, messageClass, messageType, PICK_ANY, sender } from './source.mjs';

const SIZE = 10_000;
const TURNOVER = 300;
// The handlers are closures over a few bodies, as the entities of a game are. With one body each,
// the calls would outweigh any library's bookkeeping, and measure the processor's caches.
const BODIES = 100;
const type = messageType('Tick');

export const churn = {
  deliveriesPerRound: SIZE,
  warmUpRounds: 1,
  setUp: (contestant) => `
    ${messageClass(contestant, type)}
    ${sender(contestant, type, ['for (const handler of bus) handler(m);'])}
    ${PICK_ANY}
    const makers = [${range(BODIES).map(() => `() => (m) => ${COUNT}`)}];
    const present = Array.from({ length: ${SIZE + TURNOVER} }, (_, i) => makers[i % ${BODIES}]());
    const absent = present.splice(${SIZE});
    const tokens = [];
    present.forEach((handler, at) => { ${contestant.keep(type.name, 'handler', 'tokens[at]')} });
    function turnOver() {
      for (let i = 0; i < ${TURNOVER}; i++) {
        const at = pick(present.length);
        const leaving = present[at];
        const joining = absent[i];
        ${contestant.drop(type.name, 'leaving', 'tokens[at]')}
        ${contestant.keep(type.name, 'joining', 'tokens[at]')}
        present[at] = joining;
        absent[i] = leaving;
      }
    }`,
  round: 'turnOver(); sendTick();',
};
