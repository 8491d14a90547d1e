import {
  type ClassInfo,
  coreOf,
  type HandlerMethod,
  isResponder,
  readClass,
  type Step,
  type Subscriber,
} from '../../core/extension.js';
import type { MessageFamily, Messenger } from '../../core/index.js';
import {
  activeSubscriber,
  compareSteps,
  countWrappers,
  handledBy,
  handlerName,
  listenerName,
  lostName,
  namedMethodFor,
  nearestOf,
  priorityOf,
  schedulerOf,
  stepsOf,
  subscribersOf,
} from '../../core/routing/view.js';
import { meantFor } from '../../extras/spelling.js';
import { oneLine } from './trace-views.js';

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

// Putting into words why a handler that seems meant for a class would not get it.

/** Undefined for a function. */
type Method = HandlerMethod | undefined;

function leadsTo(step: Step, subscriber: Subscriber, method: Method): boolean {
  if (method === undefined) return step.subscription === subscriber.subscription;
  return (
    step.method?.key === method.key && step.subscription.subscriber!.target === subscriber.target
  );
}

/** `running` are the steps that would run. */
function missesOf(
  subscribers: readonly Subscriber[],
  sent: ClassInfo,
  running: readonly Step[],
): string[] {
  return subscribers.flatMap((subscriber) => {
    const methods: readonly Method[] = subscriber.subscription.methods?.all ?? [undefined];
    const idle = methods.filter(
      (method) => !running.some((step) => leadsTo(step, subscriber, method)),
    );
    const misses = idle.flatMap((method) => {
      const reason = reasonFor(subscriber, method, sent, subscribers);
      return reason === undefined ? [] : `${handlerName(subscriber, method)}: ${reason}`;
    });
    const isUnexplained = misses.length === 0 && idle.length === methods.length;
    const note = noteOnListener(subscriber, sent, isUnexplained);
    return note === undefined ? misses : [...misses, `${listenerName(subscriber)}: ${note}`];
  });
}

function reasonFor(
  subscriber: Subscriber,
  method: Method,
  sent: ClassInfo,
  all: readonly Subscriber[],
): string | undefined {
  const { subscription } = subscriber;
  const { classes, methods } = subscription;
  if (stepsOf(subscription, sent).some((step) => step.method === method))
    return subscription.paused ? 'its subscription is paused' : 'it is once, and has run';
  const handled = method ? handledBy(method, sent) : nearestOf(classes!, sent);
  if (handled === undefined) {
    if (method?.name !== undefined) return misspelling(subscriber, method.name, sent);
    return sameName(method?.classes ?? classes!, sent);
  }
  if (classes && !nearestOf(classes, sent)) return outOfScope(subscriber, sent, all);
  if (method?.exact && handled !== sent) return onlyExactly(handled);
  const named = method?.name === undefined ? method : namedMethodFor(methods!, sent);
  if (named !== method) return `${String(named!.key)} is more specific`;
  if (subscription.exact) return onlyExactly(exactClassOf(subscriber, method, sent));
  return 'UnhandledMessage goes only where it is named';
}

function noteOnListener(
  { subscription }: Subscriber,
  sent: ClassInfo,
  isUnexplained: boolean,
): string | undefined {
  const { classes, methods } = subscription;
  const subscribed = classes && nearestOf(classes, sent);
  if (methods === undefined || (classes && !subscribed)) return undefined;
  const lost = lostName(methods, sent);
  if (lost !== undefined) {
    return `the class is called "${lost.type.name}" at run time, so a bundler may have renamed it. Use defineMessages, static messageName, @handles or keep-names`;
  }
  if (subscribed && isUnexplained)
    return `it listens to ${subscribed.label}, but has no onMsg${sent.label}`;
  return undefined;
}

/** The listener's other subscriptions count too: one of them may be the one that covers the class. */
function outOfScope(
  { target }: Subscriber,
  sent: ClassInfo,
  all: readonly Subscriber[],
): string | undefined {
  const own = all.filter((each) => each.target === target).map((each) => each.subscription.classes);
  if (own.some((classes) => classes === undefined || nearestOf(classes, sent))) return undefined;
  const classes = own.flatMap((each) => each!);
  return (
    sameName(classes, sent) ?? `it listens only to ${classes.map((info) => info.label).join(', ')}`
  );
}

/** The ancestor that the handler would get. */
function exactClassOf({ subscription }: Subscriber, method: Method, sent: ClassInfo): ClassInfo {
  const isTaken = (info: ClassInfo): boolean =>
    stepsOf(subscription, info).some((step) => step.method === method);
  return (
    (subscription.classes && nearestOf(subscription.classes, sent)) ?? sent.ancestry.find(isTaken)!
  );
}

function onlyExactly(info: ClassInfo): string {
  return `it is exact, so it gets ${info.label} but no subclass`;
}

function sameName(classes: readonly ClassInfo[], sent: ClassInfo): string | undefined {
  const twin = classes.find(({ name }) => name && sent.ancestry.some((info) => info.name === name));
  return twin && `it listens to another class called ${twin.name}. Is a module loaded twice?`;
}

function misspelling(
  { subscription }: Subscriber,
  name: string,
  sent: ClassInfo,
): string | undefined {
  const meant = meantFor(name, sent.ancestry, (info) => String(info.type.name));
  // A listener that has the right method too means some other class by this one.
  if (meant === undefined || subscription.methods!.byName.get(meant.name)) return undefined;
  return `this class is not called ${name}. Did you mean onMsg${meant.name}?`;
}
