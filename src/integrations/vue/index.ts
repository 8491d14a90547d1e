import {
  getCurrentInstance,
  getCurrentScope,
  hasInjectionContext,
  inject,
  type InjectionKey,
  type MaybeRef,
  type MaybeRefOrGetter,
  onMounted,
  provide,
  type Ref,
  shallowRef,
  ssrContextKey,
  toRef,
  toValue,
  unref,
  watch,
} from 'vue';
import { MessengerError } from '../../errors/messenger-error.js';
import { checkHandler, isFunction } from '../../errors/values.js';
import {
  hermes,
  type ListenOptions,
  type Message,
  type MessageFamilies,
  type MessageFamily,
  type MessageOf,
  type Messenger,
  type OnOptions,
} from '../../index.js';
import {
  checkMessenger,
  followLatest,
  listenShared,
  type MessengerChoice,
  onlyMessenger,
  splitOptions,
  type Stop,
} from '../listening.js';

export type { MessengerChoice };

const MESSENGER: InjectionKey<Messenger> = Symbol('messenger');

/** `inject` does not see what the same component provides. */
const providedByInstance = new WeakMap<object, Messenger>();

/** Gives this component, and those inside it, a messenger to use in place of `hermes`. */
export function provideMessenger(messenger: Messenger): void {
  const instance = getCurrentInstance();
  if (instance === null) throw outsideSetup('provideMessenger');
  provide(MESSENGER, checkMessenger(messenger));
  providedByInstance.set(instance, messenger);
}

/** The provided messenger, or else `hermes`. */
export function useMessenger(): Messenger {
  const own = providedByInstance.get(getCurrentInstance()!);
  return own ?? (hasInjectionContext() ? inject(MESSENGER, hermes) : hermes);
}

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
      const subscription = messenger.on(classes, (message) => unref(handler)(message), rest);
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
    ([object, messenger, rest]) => listenShared(messenger, object, rest),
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
  if (isWithheld.value) onMounted(() => (isWithheld.value = false));

  latest.value = firstMessenger.latest(firstType);
  subscribeInScope('useLatest', read, ([family, messenger]) => {
    latest.value = messenger.latest(family);
    return followLatest(messenger, family, (message) => (latest.value = message));
  });
  return toRef(() => (isWithheld.value ? undefined : (latest.value as MessageOf<T> | undefined)));
}

/** Starts again whenever what `read` reads has changed. */
function subscribeInScope<T extends readonly unknown[]>(
  call: string,
  read: () => T,
  start: (inputs: T) => Stop,
): void {
  if (getCurrentScope() === undefined) throw outsideSetup(call);
  // A server never unmounts, so nothing would end the subscription.
  if (isOnServer()) return;
  watch(read, (inputs, _, onCleanup) => onCleanup(start(inputs)), {
    immediate: true,
    flush: 'sync',
  });
}

/** Not `toValue`, which would take a class for a getter. */
function classesIn<T extends MessageFamilies>(given: T | Readonly<Ref<T>> | (() => T)): T {
  const value = isFunction(given) && !('on' in given) ? given() : unref(given);
  // Copied, so that a change inside a reactive array is noticed.
  return (Array.isArray(value) ? value.slice() : value) as T;
}

function isOnServer(): boolean {
  return hasInjectionContext() && inject(ssrContextKey, null) !== null;
}

/** Only a component that takes over a server's HTML has an element during `setup`. */
function isHydrating(): boolean {
  return Boolean(getCurrentInstance()?.vnode.el);
}

function outsideSetup(call: string): MessengerError {
  return new MessengerError(
    'BAD_ARGUMENT',
    `${call} was called outside a component's setup. Call it there, before any await, or use the messenger directly.`,
  );
}
