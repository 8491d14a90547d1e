'use client';
import {
  createContext,
  createElement,
  type ReactNode,
  useContext,
  useInsertionEffect,
  useSyncExternalStore,
} from 'react';
import { checkHandler, isFunction } from '../../core/checks.js';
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
import {
  checkMessenger,
  type MessengerChoice,
  onlyMessenger,
  splitOptions,
} from '../messenger-choice.js';
import { namedAfter } from '../named-after.js';
import { noteProvidedToComponents } from '../provided.js';
import { functionSource, identityOf, LatestStore, ListenerSource } from './sources.js';
import { useCommitted, useSubscription } from './use-subscription.js';

const MessengerContext = createContext(hermes);

/** Gives the components inside it a messenger to use in place of `hermes`. */
export function MessengerProvider(props: {
  messenger: Messenger;
  children?: ReactNode;
}): ReactNode {
  const value = checkMessenger(props.messenger);
  useInsertionEffect(() => noteProvidedToComponents(value, 'a MessengerProvider'), [value]);
  return createElement(MessengerContext.Provider, { value }, props.children);
}

/** The provided messenger, or else `hermes`. */
export function useMessenger(): Messenger {
  return useContext(MessengerContext);
}

/**
 * Subscribes while the component is mounted. It always calls the newest handler and filter, so
 * neither needs `useCallback`.
 *
 * @example
 * useMessage(BallKicked, ({ player }) => setKicker(player));
 */
export function useMessage<T extends MessageFamilies, N extends MessageOf<T>>(
  types: T,
  handler: (message: N) => unknown,
  options: OnOptions<MessageOf<T>> &
    MessengerChoice & { filter: (message: MessageOf<T>) => message is N },
): void;
export function useMessage<T extends MessageFamilies>(
  types: T,
  handler: (message: MessageOf<T>) => unknown,
  options?: OnOptions<MessageOf<T>> & MessengerChoice,
): void;
export function useMessage(
  types: MessageFamilies,
  handler: (message: Message) => unknown,
  given?: OnOptions & MessengerChoice,
): void {
  checkHandler(handler);
  const [messenger, options, inputs] = useOptions(given);
  const newest = useCommitted(handler);
  const callNewest = (message: Message): unknown => newest.current(message);
  useSubscription(
    () => functionSource(messenger, types, namedAfter(handler, callNewest), options),
    inputs.concat(types),
  );
}

/**
 * Makes an object listen while the component is mounted, and returns it. One that has nothing but
 * functions may be written inline.
 */
export function useListener<L extends object>(
  listener: L,
  given?: ListenOptions & MessengerChoice,
): L {
  const [messenger, options, inputs] = useOptions(given);
  const source = useSubscription(
    () => new ListenerSource(messenger, listener, options),
    [...inputs, ...identityOf(listener)],
  );
  useInsertionEffect(() => source.moveTo(listener), [source, listener]);
  return listener;
}

/** The retained message of a class, and from then on each that is sent. */
export function useLatest<M extends Message>(
  type: MessageFamily<M>,
  options?: MessengerChoice,
): M | undefined {
  const messenger = onlyMessenger(options, useMessenger());
  const store = useSubscription(() => new LatestStore(messenger, type), [messenger, type]);
  return useSyncExternalStore(store.subscribe, store.read, store.readOnServer) as M | undefined;
}

/** Also gives what a subscription depends on. A new function as an option is no reason to start again. */
function useOptions(
  given: (OnOptions & MessengerChoice) | undefined,
): [Messenger, OnOptions, unknown[]] {
  const [messenger, options] = splitOptions(given, useMessenger());
  const newest = useCommitted(options);
  const inputs: unknown[] = [messenger];
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined)
      inputs.push(key, isFunction(value) && key !== 'owner' ? 'a function' : value);
  }
  const stable = { ...options };
  if (isFunction(options.filter)) stable.filter = (message) => newest.current.filter!(message);
  if (isFunction(options.scheduler)) {
    stable.scheduler = (task) => {
      // Called with no `this`, as `requestAnimationFrame` demands.
      const { scheduler } = newest.current;
      scheduler!(task);
    };
  }
  return [messenger, stable, inputs];
}
