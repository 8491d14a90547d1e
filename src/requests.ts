import { attemptAll, fail } from './errors.js';
import type { Hub } from './hub.js';
import { asRequest, labelOf } from './kinds.js';
import type { Message } from './message.js';
import { intercept } from './middleware.js';
import type { Route } from './routes.js';
import { liveHold, offer, type Pass, type Task } from './turns.js';

export function request(hub: Hub, message: Message, via: 'request' | 'requestAll'): unknown {
  const route = hub.routeOf(message);
  const name = labelOf(asRequest(route.kind));
  const ask = via === 'request' ? askOne : askAll;
  // A list, because undefined is a reply too.
  let replies: unknown[] = [];
  const work = (pass?: Pass): unknown => (replies = [ask(route, message, pass)])[0];
  hub.nest(route, message, () => intercept(route, message, via, work), true);
  if (hub.runaway) throw hub.runaway;
  return replies.length
    ? replies[0]
    : fail('REQUEST_DROPPED', `Middleware left ${name} without a reply. It must call next().`);
}

function askOne({ kind, responders }: Route, message: Message, pass?: Pass): unknown {
  for (let rank = kind.line.length; rank; rank--) {
    const tasks = responders
      .map((step) => step.rank === rank && offer(step, message, pass))
      // A later responder's filter may have ended an earlier one.
      .filter((task, index) => task && liveHold(responders[index]!)) as Task[];
    if (tasks.length > 1) {
      fail(
        'SEVERAL_RESPONDERS',
        `${labelOf(kind)} has ${tasks.length} responders. Keep one, or use requestAll.`,
      );
    }
    if (tasks.length) return tasks[0]!();
  }
  fail('NO_RESPONDER', `${labelOf(kind)} has no responder. Use respond, or listen with @responds.`);
}

function askAll({ hub, responders }: Route, message: Message, pass?: Pass): unknown[] {
  const replies: unknown[] = [];
  attemptAll(responders, (step) => {
    const task = !hub.runaway && offer(step, message, pass);
    if (task) replies.push(task());
  });
  return replies;
}
