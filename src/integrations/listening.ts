// What /react and /vue share.
import { wrongValue } from '../errors/values.js';
import {
  type ListenOptions,
  type Message,
  type MessageFamily,
  Messenger,
  MessengerError,
  type Subscription,
} from '../index.js';

/** What every hook takes besides the options of its call. */
export interface MessengerChoice {
  /** Default: the provided one, or else `hermes`. */
  messenger?: Messenger | undefined;
}

/** @internal Ends what a hook started. */
export type Stop = () => void;

const usersBySubscription = new WeakMap<Subscription, number>();

/** @internal Components that listen with one object share a subscription, so the last one ends it. */
export function listenShared(messenger: Messenger, listener: object, options: ListenOptions): Stop {
  const subscription = messenger.listen(listener, options);
  const count = (change: number): number => {
    const users = (usersBySubscription.get(subscription) ?? 0) + change;
    usersBySubscription.set(subscription, users);
    return users;
  };
  count(1);
  return () => {
    if (count(-1) === 0) subscription.unsubscribe();
  };
}

/** @internal It goes first, so that a message that a handler sends in answer is the last that it gets. */
export function followLatest(
  messenger: Messenger,
  type: MessageFamily,
  take: (message: Message) => void,
): Stop {
  // `replay` is for a `retain` that middleware is holding back. The caller has read what is retained.
  let isSubscribed = false;
  const follow = (message: Message): unknown => isSubscribed && take(message);
  const subscription = messenger.on(type, follow, { priority: Infinity, replay: true });
  isSubscribed = true;
  return () => subscription.unsubscribe();
}

/** @internal */
export function checkMessenger(messenger: unknown): Messenger {
  if (messenger instanceof Messenger) return messenger;
  throw wrongValue('BAD_ARGUMENT', 'a Messenger', messenger);
}

/** @internal The rest are left for the call that they go to, which checks them. */
export function splitOptions<O extends MessengerChoice>(
  options: O | undefined,
  provided: Messenger,
): [Messenger, Omit<O, 'messenger'>] {
  const isWrong = typeof options !== 'object' || options === null || options instanceof Messenger;
  if (options !== undefined && isWrong) {
    throw wrongValue('BAD_OPTION', 'an object as the options', options, 'Write { messenger }.');
  }
  const { messenger = provided, ...rest } = options ?? ({} as O);
  return [checkMessenger(messenger), rest];
}

/** @internal For `useLatest`, which has no other option. */
export function onlyMessenger(
  options: MessengerChoice | undefined,
  provided: Messenger,
): Messenger {
  const [messenger, rest] = splitOptions(options, provided);
  const [unknown] = Object.keys(rest);
  if (unknown === undefined) return messenger;
  throw new MessengerError(
    'BAD_OPTION',
    `useLatest has no option "${unknown}". Its only option is messenger.`,
  );
}
