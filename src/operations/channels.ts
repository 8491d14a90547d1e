import { isObject, wrongValue } from '../errors/values.js';
import { requireWeakReferences } from '../runtime/weak-references.js';
import type { Dispatcher } from '../state/dispatcher.js';

/** A channel's front, which this folder knows nothing about, and its parts. */
export interface Channel<Front> {
  readonly front: Front;
  readonly dispatcher: Dispatcher;
}

/** The channels of one messenger, by key. */
export class Channels<Front> {
  private readonly byValue = new Map<unknown, Channel<Front>>();
  private readonly byObject = new WeakMap<object, Channel<Front>>();
  private collected: FinalizationRegistry<() => void> | undefined = undefined;

  constructor(private readonly parent: Dispatcher) {}

  get(key: unknown, create: () => Channel<Front>): Front {
    if (key === undefined || key === null) throw wrongValue('BAD_ARGUMENT', "a channel's key", key);
    this.parent.checkOpen();
    const known = isObject(key) ? this.byObject.get(key) : this.byValue.get(key);
    if (known !== undefined && !known.dispatcher.isDisposed) return known.front;

    if (isObject(key))
      requireWeakReferences("An object as a channel's key", 'Use a string or a symbol.');
    const channel = create();
    const child = channel.dispatcher;
    child.settings.parent = this.parent.settings;
    child.warnings.log = this.parent.warnings.log;
    child.runner = this.parent.runner;
    if (isObject(key)) this.keepWhileKeyLives(key, channel);
    else this.keep(key, channel);
    return channel.front;
  }

  private keep(key: unknown, channel: Channel<Front>): void {
    this.byValue.set(key, channel);
    this.endWithParent(channel.dispatcher, () => channel.dispatcher.dispose());
    channel.dispatcher.disposers.add(() => {
      if (this.byValue.get(key) === channel) this.byValue.delete(key);
    });
  }

  /** The parent refers to the channel only weakly, because its handlers may capture the key. */
  private keepWhileKeyLives(key: object, channel: Channel<Front>): void {
    this.byObject.set(key, channel);
    const reference = new WeakRef(channel.dispatcher);
    const dispose = (): void => reference.deref()?.dispose();
    this.endWithParent(channel.dispatcher, dispose);
    this.collected ??= new FinalizationRegistry(remover(this.parent.disposers));
    this.collected.register(channel.dispatcher, dispose);
  }

  private endWithParent(child: Dispatcher, dispose: () => void): void {
    const { disposers } = this.parent;
    disposers.add(dispose);
    child.disposers.add(() => disposers.delete(dispose));
  }
}

function remover<T>(set: Set<T>): (item: T) => void {
  return (item) => set.delete(item);
}
