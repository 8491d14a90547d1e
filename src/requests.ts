import type { Entry } from './entry.js';
import { attemptAll, fail } from './errors.js';
import type { Hub } from './hub.js';
import { kindsOf, labelOf } from './kinds.js';
import type { Message } from './message.js';
import { intercept } from './middleware.js';
import {
  LIFETIME_RULES,
  type OnOptions,
  OWNER,
  readOptions,
  RESPONDS_RULES,
  type Rules,
} from './options.js';
import type { Route } from './routes.js';
import type { Step } from './steps.js';
import { subscribe } from './subscribing.js';
import { liveHold, offer, type Task } from './turns.js';

type Offer = (step: Step) => Task | undefined;

const RESPOND_RULES: Rules = { ...RESPONDS_RULES, ...LIFETIME_RULES, owner: OWNER };

/** `respond`. */
export function answer(hub: Hub, type: unknown, responder: object, options?: OnOptions): Entry {
  const checked = readOptions('respond', RESPOND_RULES, options);
  return subscribe(hub, kindsOf(type), responder, { ...checked, responds: true });
}

/** `request` and `requestAll`. */
export function ask(hub: Hub, message: Message, via: 'request' | 'requestAll'): unknown {
  const route = hub.routeOf(message);
  // A list, because undefined is a reply too.
  let replies: unknown[] = [];
  const send = (): unknown =>
    intercept(route, message, via, (pass) => {
      const gather = via === 'request' ? askOne : askAll;
      replies = [gather(route, (step) => offer(step, message, pass, true))];
      return replies[0];
    });
  hub.nest(route, message, send, true);
  if (hub.runaway) throw hub.runaway;
  if (replies.length) return replies[0];
  fail(
    'REQUEST_DROPPED',
    `Middleware left ${labelOf(route.kind)} without a reply. It must call next() before it returns, and let errors through.`,
  );
}

function askOne({ kind, steps }: Route, offerTo: Offer): unknown {
  for (const { line } of kind.line) {
    const tasks = steps
      .map((step) => step.rank === line.length && offerTo(step))
      // A later responder's filter may have ended an earlier one.
      .filter((task, index) => task && liveHold(steps[index]!)) as Task[];
    if (tasks.length > 1) {
      fail(
        'SEVERAL_RESPONDERS',
        `${labelOf(kind)} has ${tasks.length} responders. Keep one, or use requestAll.`,
      );
    }
    if (tasks.length) return tasks[0]!();
  }
  fail(
    'NO_RESPONDER',
    `${labelOf(kind)} has no responder. Use respond, or listen with @responds. Paused and filtered-out ones do not count.`,
  );
}

function askAll({ hub, steps }: Route, offerTo: Offer): unknown[] {
  const replies: unknown[] = [];
  attemptAll(steps, (step) => {
    const task = !hub.runaway && offerTo(step);
    if (task) replies.push(task());
  });
  return replies;
}
