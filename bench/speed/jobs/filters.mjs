// Handlers that each want one key, so that one of them takes each message.
import { range } from '../../figures.mjs';
import { COUNT, lines, messageClass, messageType, sender } from './source.mjs';

const KEYS = 20;
const type = messageType('Hit');
const conditions = range(KEYS).map((i) => `m.key === ${i}`);
const calls = conditions.map((condition) => `if (${condition}) ${COUNT}`);

export const filters = {
  deliveriesPerRound: 1,
  warmUpRounds: 1000,
  setUp: (contestant) => `
    ${messageClass(contestant, type, ['key'])}
    ${lines(conditions, (condition) => contestant.onIf(type.name, condition, COUNT))}
    ${sender(contestant, type, calls, ['key'])}`,
  round: `sendHit(round % ${KEYS});`,
};
