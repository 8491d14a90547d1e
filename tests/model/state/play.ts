// Sides retain, forget, join, leave, restart and reconnect, with any delays. Then they must agree.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CLASSES, Network, Side, State } from './network.js';

const MOST_TURNS = 20_000;

const pick = fc.nat(999);
const kind = fc.constantFrom('port', 'socket');
const weighted = (weight, action) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(action), pick, pick),
});

const scenarios = fc.record({
  // Each peer but the first is linked to an earlier one, and further links make rings.
  peers: fc.array(fc.tuple(kind, pick), { minLength: 2, maxLength: 4 }),
  rings: fc.array(fc.tuple(kind, pick, pick), { maxLength: 2 }),
  hasChannel: fc.boolean(),
  clients: fc.array(fc.record({ server: pick, hasWorker: fc.boolean(), isModest: fc.boolean() }), {
    maxLength: 3,
  }),
  startsOpen: fc.boolean(),
  steps: fc.array(
    fc.oneof(
      weighted(8, 'retain'),
      weighted(2, 'forget'),
      weighted(14, 'deliver'),
      weighted(2, 'settle'),
      weighted(5, 'open'),
      weighted(3, 'close'),
      weighted(1, 'restart'),
    ),
    { maxLength: 80, size: 'max' },
  ),
  order: fc.array(pick, { minLength: 1, maxLength: 20 }),
});

const from = (list, number) => list[number % list.length];
const turn = () => new Promise((resolve) => setImmediate(resolve));

function build({ peers: links, rings, hasChannel, clients }) {
  const network = new Network();
  const peers = [new Side()];
  const link = (kind, a, b) =>
    kind === 'port' ? network.addPorts([a, b]) : network.addSocket(a, b, false);
  for (const [kind, earlier] of links) {
    const side = new Side();
    if (!hasChannel || peers.length > 2) link(kind, side, from(peers, earlier));
    peers.push(side);
  }
  if (hasChannel) network.addPorts(peers.slice(0, 3));
  for (const [kind, a, b] of rings)
    if (from(peers, a) !== from(peers, b)) link(kind, from(peers, a), from(peers, b));
  const sides = [...peers];
  for (const { server, hasWorker, isModest } of clients) {
    const [page, worker] = [new Side(), new Side()];
    network.addSocket(page, from(peers, server), true, isModest ? { outgoing: State } : {});
    sides.push(page);
    if (!hasWorker) continue;
    network.addPorts([page, worker]);
    sides.push(worker);
  }
  return { network, sides };
}

function settle({ lanes }, order) {
  for (let turns = 0; ; turns++) {
    const busy = lanes.filter((lane) => lane.waiting.length > 0);
    if (busy.length === 0) return;
    assert(turns < MOST_TURNS, 'The sides never fall silent.');
    from(busy, from(order, turns)).deliver(1 + (from(order, turns + 1) % 3));
  }
}

const stateOf = ({ messenger }) => CLASSES.map((type) => messenger.latest(type)?.value);

function expectAgreement(sides) {
  for (const side of sides) {
    assert.deepEqual(side.errors, []);
    assert.deepEqual(stateOf(side), stateOf(sides[0]));
    for (const [type, heard] of side.lastHeard) {
      // No handler hears of a `forget`.
      const isKept = stateOf(side).includes(heard.value);
      if (isKept) assert.equal(heard.value, side.messenger.latest(type).value);
    }
  }
}

async function play(scenario) {
  const { network, sides } = build(scenario);
  const openAll = () => network.switches.forEach((each) => each.open());
  let values = 0;
  const actions = {
    retain: (side, type) => from(sides, side).messenger.retain(new (from(CLASSES, type))(++values)),
    forget: (side, type) => from(sides, side).messenger.forget(from(CLASSES, type)),
    deliver: (lane, count) => from(network.lanes, lane).deliver(1 + (count % 4)),
    settle: (...order) => settle(network, order),
    open: (which) => from(network.switches, which).open(),
    close: (which) => from(network.switches, which).close(),
    async restart(side) {
      from(sides, side).restart();
      await turn();
    },
  };
  if (scenario.startsOpen) openAll();
  for (const [action, ...numbers] of scenario.steps) await actions[action](...numbers);
  openAll();
  settle(network, scenario.order);
  expectAgreement(sides);
  const hasState = stateOf(sides[0]).some(Boolean);

  // Agreement on nothing would be easy. A change that comes after all others must hold.
  const [type, last] = [CLASSES[1], from(sides, scenario.order[0])];
  last.messenger.retain(new type('last'));
  settle(network, scenario.order);
  expectAgreement(sides);
  assert.equal(sides[0].messenger.latest(CLASSES[0]).value, 'last');
  for (const side of sides) side.messenger.dispose();
  await turn();
  return hasState;
}

/** Resolves to how many of the runs ended with some state. */
export async function playAll({ seed, numRuns }) {
  let withState = 0;
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    // The messengers' numbers break ties, so they must follow the seed too.
    const { random } = Math;
    let calls = 0;
    Math.random = () => Math.abs(Math.sin(++calls * (1 + scenario.order[0])));
    try {
      if (await play(scenario)) withState++;
    } finally {
      Math.random = random;
    }
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
  return withState;
}
