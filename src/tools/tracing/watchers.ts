// What `instrument` and `profile` share: each watches some families, on a messenger and its channels.
import {
  BaseSubscription,
  channelsOf,
  type ClassInfo,
  type Dispatcher,
  isInAny,
  type Tracer,
} from '../../core/seam.js';
import { addTracer, removeTracer } from './tracers.js';

/** Gives the one watcher that takes a class, so that no send is recorded twice. */
export type Choose<W> = (info: ClassInfo) => W | undefined;

/** One call of `instrument` or `profile`. */
class Watch<W> extends BaseSubscription {
  constructor(
    readonly watcher: W,
    private readonly families: readonly ClassInfo[] | undefined,
    protected readonly release: () => void,
  ) {
    super();
  }

  takes(info: ClassInfo): boolean {
    return !this.paused && (this.families === undefined || isInAny(info, this.families));
  }
}

/** The watches on one messenger, in the order in which they are asked: the newest of its own first. */
interface Watched<W> {
  own: readonly Watch<W>[];
  inherited: readonly Watch<W>[];
  readonly tracer: Tracer;
}

/** The core has room for one `onChannel`. */
const kindsInUse = new Set<Pick<Watchers<unknown>, 'passOn'>>();

/** All the watchers of one kind. */
export class Watchers<W> {
  private readonly watched = new WeakMap<Dispatcher, Watched<W>>();

  constructor(private readonly makeTracer: (choose: Choose<W>, dispatcher: Dispatcher) => Tracer) {}

  /** Without families, it takes every class. */
  add(
    dispatcher: Dispatcher,
    families: readonly ClassInfo[] | undefined,
    watcher: W,
  ): BaseSubscription {
    dispatcher.checkOpen();
    const watched = this.watchedOf(dispatcher);
    const end = (): void => watch.unsubscribe();
    const watch: Watch<W> = new Watch(watcher, families, () => {
      dispatcher.disposers.delete(end);
      watched.own = watched.own.filter((other) => other !== watch);
      this.update(dispatcher);
    });
    kindsInUse.add(this);
    dispatcher.disposers.add(end);
    watched.own = [watch, ...watched.own];
    this.update(dispatcher);
    return watch;
  }

  passOn(parent: Dispatcher, channel: Dispatcher): void {
    const watches = this.watchesOn(parent);
    if (watches.length === 0 && !this.watched.has(channel)) return;
    this.watchedOf(channel).inherited = watches;
    this.update(channel);
  }

  private update(dispatcher: Dispatcher): void {
    const { tracer } = this.watchedOf(dispatcher);
    if (this.watchesOn(dispatcher).length > 0) addTracer(dispatcher, tracer);
    else removeTracer(dispatcher, tracer);
    dispatcher.onChannel = (channel) =>
      kindsInUse.forEach((kind) => kind.passOn(dispatcher, channel));
    for (const channel of channelsOf(dispatcher)) this.passOn(dispatcher, channel);
  }

  private watchesOn(dispatcher: Dispatcher): Watch<W>[] {
    const { own = [], inherited = [] } = this.watched.get(dispatcher) ?? {};
    return [...own, ...inherited];
  }

  private watchedOf(dispatcher: Dispatcher): Watched<W> {
    const known = this.watched.get(dispatcher);
    if (known !== undefined) return known;
    const choose: Choose<W> = (info) => {
      const takes = (watch: Watch<W>): boolean => watch.takes(info);
      return (watched.own.find(takes) ?? watched.inherited.find(takes))?.watcher;
    };
    const tracer = this.makeTracer(choose, dispatcher);
    const watched: Watched<W> = { own: [], inherited: [], tracer };
    this.watched.set(dispatcher, watched);
    return watched;
  }
}
