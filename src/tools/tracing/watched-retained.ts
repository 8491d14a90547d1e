// Retained messages that tell of their changes. The core's own do not, and so pay nothing.
import { type ClassInfo, type Dispatcher, RetainedMessages } from '../../core/seam.js';

type Retained = Parameters<RetainedMessages['keep']>[1];

/** Hears what the application retains and forgets. */
export interface Sharing {
  noteRetained(info: ClassInfo, message: Retained): void;
  noteForgotten(family: ClassInfo): void;
}

export class WatchedRetained extends RetainedMessages {
  /** Set by a bridge that has `retained`. */
  sharing: Sharing | undefined = undefined;
  /** Set by `useLatest`, since no message tells of it. */
  onForget: ((info: ClassInfo) => void) | undefined = undefined;

  override keep(info: ClassInfo, message: Retained): void {
    super.keep(info, message);
    this.sharing?.noteRetained(info, message);
  }

  override forgetUnder(info: ClassInfo): boolean {
    const hadAny = super.forgetUnder(info);
    this.sharing?.noteForgotten(info);
    this.onForget?.(info);
    return hadAny;
  }

  keepQuietly(info: ClassInfo, message: Retained): void {
    super.keep(info, message);
  }

  /** Drops the message of this class alone, and not those of its subclasses. */
  dropQuietly(dropped: ClassInfo): void {
    const all = this.list(undefined);
    this.clear();
    for (const [info, message] of all) if (info !== dropped) super.keep(info, message);
  }
}

export function watchRetained(dispatcher: Dispatcher): WatchedRetained {
  const { retained } = dispatcher;
  if (retained instanceof WatchedRetained) return retained;
  const watched = new WatchedRetained();
  for (const [info, message] of retained.list(undefined)) watched.keep(info, message);
  dispatcher.retained = watched;
  return watched;
}
