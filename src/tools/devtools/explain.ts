import { coreOf, isResponder, readClass, type Step } from '../../core/extension.js';
import type { MessageFamily, Messenger } from '../../core/index.js';
import {
  activeSubscriber,
  compareSteps,
  countWrappers,
  handlerName,
  priorityOf,
  schedulerOf,
  stepsOf,
  subscribersOf,
} from '../../core/routing/view.js';
import { leadsTo, missesOf } from './misses.js';
import { oneLine } from './tree.js';

/** Who would get a message of this class, in order, and who would not and why. For people to read. */
export function explain(messenger: Messenger, type: MessageFamily): string {
  const { isDisposed } = coreOf(messenger);
  const sent = readClass(type);
  const subscribers = subscribersOf(messenger);
  const steps = subscribers.flatMap(({ subscription }) => stepsOf(subscription, sent));
  const running = steps.filter(activeSubscriber).sort(compareSteps);
  const handlers = withoutRepeats(running.filter((step) => !isResponder(step)));
  const responders = withoutRepeats(running.filter(isResponder));
  const misses = new Set(missesOf(subscribers, sent, running));
  const middleware = countWrappers(messenger, 'middleware', sent);

  const lines = [sent.ancestry.map((info) => info.label).join(' < ')];
  if (isDisposed) lines.push('The messenger is disposed.');
  if (middleware > 0) lines.push(`It passes ${middleware} middleware first, which may drop it.`);
  const interceptors = countWrappers(messenger, 'interceptors', sent);
  if (interceptors > 0) lines.push(`Interceptors that may answer first: ${interceptors}.`);
  if (handlers.length > 0) lines.push('Would run, in order:', ...handlers.map(describe));
  else lines.push('No handler would run.');
  if (responders.length > 0)
    lines.push('Responders, for request and requestAll:', ...responders.map(describe));
  if (misses.size > 0) lines.push('Would not run:', ...Array.from(misses, (miss) => `  - ${miss}`));
  return lines.map(oneLine).join('\n');
}

function isFiltered({ subscription, method }: Step): boolean {
  return Boolean(method?.filter ?? subscription.subscriber!.filter);
}

/** Leaves out the steps whose method an earlier step is sure to have run. */
function withoutRepeats(steps: Step[]): Step[] {
  return steps.filter(({ subscription, method }, index) =>
    steps
      .slice(0, index)
      .every(
        (earlier) => isFiltered(earlier) || !leadsTo(earlier, subscription.subscriber!, method),
      ),
  );
}

function describe(step: Step, index: number): string {
  const subscriber = step.subscription.subscriber!;
  const notes: string[] = [];
  if (priorityOf(step) !== 0) notes.push(`priority ${priorityOf(step)}`);
  if (isFiltered(step)) notes.push('if its filter passes');
  if (!isResponder(step) && schedulerOf(step)) notes.push('scheduled');
  if (subscriber.once || step.method?.once) notes.push('once');
  const line = `  ${index + 1}. ${handlerName(subscriber, step.method)}`;
  return notes.length > 0 ? `${line} (${notes.join(', ')})` : line;
}
