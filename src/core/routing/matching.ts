// The routing rule: which handlers of a subscription get a class, and in what order.
// Routes, replays and /devtools all go by this file.
import { type ClassInfo, namesVersion } from '../classes/class-info.js';
import type {
  BucketKey,
  HandlerMethod,
  ListenerMethods,
  Match,
} from '../listeners/handler-method.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';

/** One handler on the route of one class. It reaches the user's objects only by its subscription. */
export interface Step {
  readonly subscription: StoredSubscription;
  /** Undefined for a function. */
  readonly method: HandlerMethod | undefined;
  /** Whether it is a handler with no `once` or scheduler, and no decorator's filter. */
  readonly isPlain: boolean;
  /** The class that was subscribed to. Under `listen(listener)`, the one that the method handles. */
  readonly subscribed: ClassInfo;
  /** How far below `Message` the class is by which it is ordered. */
  readonly specificity: number;
}

/** The buckets whose subscriptions may get this class. */
export function bucketKeysOf(sent: ClassInfo): BucketKey[] {
  return sent.ancestry.flatMap((info) => (info.name === undefined ? [info] : [info, info.name]));
}

/** Delivery order. Sorting is stable, which keeps older subscriptions and earlier methods first. */
export function compareSteps(a: Step, b: Step): number {
  const first = priorityOf(a);
  const second = priorityOf(b);
  if (first !== second) return first > second ? -1 : 1;
  return b.specificity - a.specificity;
}

export function priorityOf({
  subscription,
  method,
}: Pick<Step, 'subscription' | 'method'>): number {
  return method?.priority ?? subscription.priority;
}

/** What one subscription contributes to the route of a class. They are added to `steps`, if it is given. */
export function stepsOf(
  subscription: StoredSubscription,
  sent: ClassInfo,
  steps: Step[] = [],
): Step[] {
  const { classes, methods } = subscription;
  if (methods === undefined) {
    const subscribed = nearestOf(classes!, sent);
    if (subscribed && reaches(subscription, subscribed, subscribed, sent)) {
      steps.push(newStep(subscription, undefined, subscribed, subscribed));
    }
    return steps;
  }
  for (const { method, handled } of matchesOf(methods, sent)) {
    // A step for each class, so that the method keeps its turn if one of them is stopped.
    for (const subscribed of classes ?? [handled]) {
      if (!reaches(subscription, subscribed, handled, sent)) continue;
      steps.push(newStep(subscription, method, subscribed, handled));
    }
  }
  return steps;
}

/** The most specific of these classes that covers the one sent. */
export function nearestOf(classes: readonly ClassInfo[], sent: ClassInfo): ClassInfo | undefined {
  return sent.ancestry.find((info) => classes.includes(info));
}

/** The one `onMsg` method that runs: that of the class, or else of its nearest ancestor. */
export function namedMethodFor(
  methods: ListenerMethods,
  sent: ClassInfo,
): HandlerMethod | undefined {
  return methods.byName.get(sent.ancestry.find((info) => methods.byName.get(info.name))?.name);
}

/** The class or ancestor that a method is for. */
export function handledBy(
  { classes, name }: HandlerMethod,
  sent: ClassInfo,
): ClassInfo | undefined {
  return classes ? nearestOf(classes, sent) : sent.ancestry.find((info) => info.name === name);
}

/** Whether a subscription to one class, for a handler of another, gets the class that is sent. */
function reaches(
  { exact }: StoredSubscription,
  subscribed: ClassInfo,
  handled: ClassInfo,
  sent: ClassInfo,
): boolean {
  if (subscribed === sent) return true;
  const isCatchAll = subscribed.ancestry.length === 1 && handled === subscribed;
  return !exact && sent.isUnder(subscribed) && !(isCatchAll && sent.role === 'unhandled');
}

/** Worked out once for each pair of a listener class and a message class. */
function matchesOf(methods: ListenerMethods, sent: ClassInfo): readonly Match[] {
  if (methods.namesVersion !== namesVersion) {
    methods.namesVersion = namesVersion;
    methods.matches = new WeakMap();
  }
  const known = methods.matches.get(sent);
  if (known !== undefined) return known;
  const matches = methods.all.flatMap((method) => {
    const handled = handledBy(method, sent);
    if (handled === undefined || (method.exact && handled !== sent)) return [];
    return method.classes || method === namedMethodFor(methods, sent) ? { method, handled } : [];
  });
  methods.matches.set(sent, matches);
  return matches;
}

function newStep(
  subscription: StoredSubscription,
  method: HandlerMethod | undefined,
  subscribed: ClassInfo,
  handled: ClassInfo,
): Step {
  const { once, scheduler } = subscription.subscriber ?? {};
  const hasOption = once || scheduler || method?.once || method?.scheduler || method?.filter;
  const isPlain = !hasOption && !subscription.responds && !method?.responds;
  // A responder counts at its decorator's class, however its listener listens.
  const specificity = (method?.responds ? handled : subscribed).ancestry.length;
  return { subscription, method, isPlain, subscribed, specificity };
}
