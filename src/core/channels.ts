import { isObject, wrongValue } from './checks.js';
import type { Dispatcher } from './dispatcher.js';
import type { Messenger } from './messenger.js';
import { requireWeakReferences } from './runtime.js';

/** The channels of one messenger, by key. */
interface Channels {
  readonly byValue: Map<unknown, Messenger>;
  readonly byObject: WeakMap<object, Messenger>;
  collected?: FinalizationRegistry<() => void>;
}

interface Reference {
  deref(): Dispatcher | undefined;
}

const byParent = new WeakMap<Dispatcher, Channels>();
/** A parent's disposers are its only list of all its channels. */
const byDisposer = new WeakMap<() => void, Reference>();

/** `messenger.ts` passes its own functions, so that the two files are in no import cycle. */
export function channelOf(
  parent: Dispatcher,
  key: unknown,
  create: () => Messenger,
  dispatcherOf: (messenger: Messenger) => Dispatcher,
): Messenger {
  if (key === undefined || key === null) throw wrongValue('BAD_ARGUMENT', "a channel's key", key);
  parent.checkOpen();
  if (!byParent.has(parent)) byParent.set(parent, { byValue: new Map(), byObject: new WeakMap() });
  const channels = byParent.get(parent)!;
  const { byValue, byObject } = channels;
  const known = isObject(key) ? byObject.get(key) : byValue.get(key);
  if (known !== undefined && !dispatcherOf(known).isDisposed) return known;

  if (isObject(key))
    requireWeakReferences("An object as a channel's key", 'Use a string or a symbol.');
  const channel = create();
  const child = dispatcherOf(channel);
  child.settings.parent = parent.settings;
  child.warnings.log = parent.warnings.log;
  parent.extendChannel?.(child);
  if (isObject(key)) {
    byObject.set(key, channel);
    // Weakly, because its handlers may capture the key.
    const dispose = disposerOf(new WeakRef(child));
    endWithParent(parent, child, dispose);
    channels.collected ??= new FinalizationRegistry(remover(parent.disposers));
    channels.collected.register(child, dispose);
  } else {
    byValue.set(key, channel);
    endWithParent(parent, child, disposerOf({ deref: () => child }));
    child.disposers.add(() => byValue.delete(key));
  }
  return channel;
}

/** Its open channels, without theirs. */
export function channelsOf(parent: Dispatcher): Dispatcher[] {
  return Array.from(parent.disposers).flatMap((each) => byDisposer.get(each)?.deref() ?? []);
}

function disposerOf(channel: Reference): () => void {
  const dispose = (): void => channel.deref()?.dispose();
  byDisposer.set(dispose, channel);
  return dispose;
}

function endWithParent({ disposers }: Dispatcher, child: Dispatcher, dispose: () => void): void {
  disposers.add(dispose);
  child.disposers.add(() => disposers.delete(dispose));
}

function remover<T>(set: Set<T>): (item: T) => void {
  return (item) => set.delete(item);
}
