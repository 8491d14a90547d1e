import type { MessageFamily, Messenger } from '../../core/index.js';
import {
  activeSubscriber,
  compareSteps,
  dispatcherOf,
  isResponder,
  priorityOf,
  readClass,
  schedulerOf,
  type Step,
  stepsOf,
} from '../../core/seam.js';
import { handlerName, oneLine } from '../tracing/labels.js';
import { leadsTo, missesOf } from './misses.js';
import { subscribersOf } from './subscribers.js';

/** Who would get a message of this class, in order, and who would not and why. For people to read. */
export function explain(messenger: Messenger, type: MessageFamily): string {
  const dispatcher = dispatcherOf(messenger);
  const sent = readClass(type);
  const subscribers = subscribersOf(dispatcher);
  const steps = subscribers.flatMap(({ subscription }) => stepsOf(subscription, sent));
  const running = steps.filter(activeSubscriber).sort(compareSteps);
  const handlers = withoutRepeats(running.filter((step) => !isResponder(step)));
  const responders = withoutRepeats(running.filter(isResponder));
  const misses = new Set(missesOf(subscribers, sent, running));
  const middleware = dispatcher.middleware.all.filter((each) => each.functionFor(sent));

  const lines = [sent.ancestry.map((info) => info.label).join(' < ')];
  if (dispatcher.isDisposed) lines.push('The messenger is disposed.');
  if (middleware.length > 0)
    lines.push(`It passes ${middleware.length} middleware first, which may drop it.`);
  const interceptors = dispatcher.interceptors.all.filter((each) => each.functionFor(sent));
  if (interceptors.length > 0)
    lines.push(`Interceptors that may answer first: ${interceptors.length}.`);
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
