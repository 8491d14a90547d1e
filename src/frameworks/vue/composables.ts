import {
  computed,
  getCurrentScope,
  type MaybeRef,
  type MaybeRefOrGetter,
  onMounted,
  type Ref,
  shallowRef,
  toValue,
  unref,
  watch,
} from 'vue';
import { checkHandler, isFunction } from '../../core/checks.js';
import type { Stop } from '../../core/extension.js';
import {
  hermes,
  type ListenOptions,
  type Message,
  type MessageFamilies,
  type MessageFamily,
  type MessageOf,
  type Messenger,
  type OnOptions,
} from '../../core/index.js';
import { ADAPT } from '../../core/routing/view.js';
import { LatestReader } from '../latest.js';
import { type MessengerChoice, onlyMessenger, splitOptions } from '../messenger-choice.js';
import { namedAfter } from '../named-after.js';
import { isSameList } from '../same-list.js';
import { join, leave } from '../shared-listening.js';
import { isHydrating, isOnServer, outsideSetup } from './context.js';
import { useMessenger } from './providing.js';
import { untracked, untrackedMethods, withUntrackedCallbacks } from './untracked.js';

/**
 * Subscribes until the component, or the effect scope, ends. It follows arguments that are refs.
 *
 * @example
 * useMessage(BallKicked, ({ player }) => (kicker.value = player));
 */
export function useMessage<T extends MessageFamilies>(
  types: T | Readonly<Ref<T>> | (() => T),
  handler: MaybeRef<(message: MessageOf<T>) => unknown>,
  options?: MaybeRefOrGetter<OnOptions<MessageOf<T>> & MessengerChoice>,
): void {
  checkHandler(unref(handler));
  const provided = useMessenger();
  subscribeInScope(
    'useMessage',
    () => [classesIn(types), ...splitOptions(toValue(options), provided)] as const,
    ([classes, messenger, rest]) => {
      const call = (message: MessageOf<T>): unknown => untracked(() => unref(handler)(message));
      const current = untracked(() => unref(handler));
      const wrapper = namedAfter(current, call);
      const subscription = messenger.on(classes, wrapper, withUntrackedCallbacks(rest));
      return () => subscription.unsubscribe();
    },
  );
}

/** Makes an object listen until the component ends, and returns it. The view follows a `reactive` one. */
export function useListener<L extends object>(
  listener: L,
  options?: MaybeRefOrGetter<ListenOptions & MessengerChoice>,
): L {
  const provided = useMessenger();
  subscribeInScope(
    'useListener',
    () => [toValue<object>(listener), ...splitOptions(toValue(options), provided)] as const,
    ([object, messenger, rest]) => {
      const adapted = { ...withUntrackedCallbacks(rest), [ADAPT]: untrackedMethods };
      const subscription = join(messenger, object, adapted);
      return () => leave(subscription);
    },
  );
  return listener;
}

/** A ref of the retained message of a class, and from then on of each that is sent. */
export function useLatest<T extends MessageFamily>(
  type: T | Readonly<Ref<T>> | (() => T),
  options?: MaybeRefOrGetter<MessengerChoice>,
): Readonly<Ref<MessageOf<T> | undefined>> {
  const provided = useMessenger();
  const read = (): [T, Messenger] => [classesIn(type), onlyMessenger(toValue(options), provided)];
  const latest = shallowRef<Message | undefined>();
  const [firstType, firstMessenger] = read();
  // A server's `hermes` is shared by all requests, and the browser's has other messages.
  const isWithheld = shallowRef(firstMessenger === hermes && (isOnServer() || isHydrating()));
  if (isWithheld.value && !isOnServer()) onMounted(() => (isWithheld.value = false));

  latest.value = firstMessenger.latest(firstType);
  subscribeInScope('useLatest', read, ([family, messenger]) => {
    const reader = new LatestReader(messenger, family);
    latest.value = reader.read();
    return reader.follow(() => (latest.value = reader.read()));
  });
  // Pinia takes any other ref for state, which it would send to the browser and write back.
  return computed(() =>
    isWithheld.value ? undefined : (latest.value as MessageOf<T> | undefined),
  );
}

/** Not `toValue`, which would take a class for a getter. */
function classesIn<T extends MessageFamilies>(given: T | Readonly<Ref<T>> | (() => T)): T {
  const value = isFunction(given) && !('on' in given) ? given() : unref(given);
  // Copied, so that a change inside a reactive array is noticed.
  return (Array.isArray(value) ? value.slice() : value) as T;
}

type Inputs = readonly [classesOrListener: unknown, messenger: Messenger, options?: object];

/** Starts again whenever `read` gives something else. */
function subscribeInScope<T extends Inputs>(
  call: string,
  read: () => T,
  start: (inputs: T) => Stop,
): void {
  if (getCurrentScope() === undefined) throw outsideSetup(call);
  // A server never unmounts, so nothing would end the subscription.
  if (isOnServer()) return;
  let current: T | undefined;
  // Starting again with equal inputs would repeat a `replay`, and renew a `once`.
  const readChanged = (): T => {
    const next = read();
    if (current === undefined || !isSameList(partsOf(current), partsOf(next))) current = next;
    return current;
  };
  watch(readChanged, (inputs, _, onCleanup) => onCleanup(untracked(() => start(inputs))), {
    immediate: true,
    flush: 'sync',
  });
}

function partsOf([classesOrListener, messenger, options = {}]: Inputs): unknown[] {
  return [classesOrListener, messenger, ...Object.entries(options)].flat();
}
