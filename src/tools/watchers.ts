// What `instrument` and `profile` share: each watches some families, on a messenger and its channels.
import {
  BaseSubscription,
  type ClassInfo,
  type Core,
  coreOf,
  type Extension,
  isInAny,
  type ObservedSend,
  observeSends,
  type ObservingExtension,
  onDispose,
  type SendObserver,
} from '../core/extension.js';
import type { Messenger, Subscription } from '../core/index.js';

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

/** `watcher` is undefined if none takes the class. */
type Observe<W> = (
  watcher: W | undefined,
  send: ObservedSend,
  core: Core,
) => SendObserver | undefined;

/** All the watchers of one kind. A send goes to the last that takes it, so none is recorded twice. */
export class Watchers<W> {
  private readonly watches = new WeakMap<Extension, Watch<W>>();

  constructor(
    private readonly observe: Observe<W>,
    private readonly otherHooks: Extension = {},
  ) {}

  /** Without families, it takes every class. */
  add(messenger: Messenger, families: readonly ClassInfo[] | undefined, watcher: W): Subscription {
    coreOf(messenger).checkOpen();
    const extension: ObservingExtension = {
      ...this.otherHooks,
      coversChannels: true,
      observeSend: (send, core) => this.observeOnce(extension, send, core),
    };
    const stops = [
      observeSends(messenger, extension),
      onDispose(messenger, () => watch.unsubscribe()),
    ];
    const watch: Watch<W> = new Watch(watcher, families, () => stops.forEach((stop) => stop()));
    this.watches.set(extension, watch);
    return watch;
  }

  /** Each extension is asked, and the first of this kind answers for all. */
  private observeOnce(asked: Extension, send: ObservedSend, core: Core): SendObserver | undefined {
    const ofKind = core.extensions.filter((each) => this.watches.has(each));
    if (asked !== ofKind[0]) return undefined;
    const chosen = ofKind.reverse().find((each) => this.watches.get(each)!.takes(send.info));
    return this.observe(chosen && this.watches.get(chosen)!.watcher, send, core);
  }
}
