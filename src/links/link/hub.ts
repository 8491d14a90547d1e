// What the links of one messenger share. It also sends a request to all links that may answer it.

import {
  coreOf,
  extend,
  type Extension,
  noReplyInTime,
  type ObservedSend,
} from '../../core/extension.js';
import type { Messenger } from '../../core/index.js';
import { type Asking, noResponderFor, type ReplyCallbacks } from '../requests/asking.js';
import { ALL_ASKERS, MessageIds } from './message-ids.js';

/** For a request that crosses with no `timeout` of its own. */
const DEFAULT_TIMEOUT = 30_000;

export function hubOf(messenger: Messenger): Hub {
  return coreOf(messenger).extensions.find((each) => each instanceof Hub) ?? new Hub(messenger);
}

export class Hub implements Extension {
  readonly messageIds = new MessageIds();
  readonly askers = new Set<Asking>();

  constructor(messenger: Messenger) {
    extend(messenger, this);
  }

  /** Sends the request on each link that accepts it. The first reply or failure wins. */
  askElsewhere(send: ObservedSend): Promise<unknown> {
    const { info, message, cancellation } = send;
    const askers = Array.from(this.askers).filter((asker) => asker.takes(message, info));
    if (askers.length === 0) throw noResponderFor(send, false);

    return new Promise((resolve, reject) => {
      const cancels: (() => void)[] = [];
      let hasEnded = false;
      let timer: ReturnType<typeof setTimeout> | undefined = undefined;
      const end = (settle: (outcome: unknown) => void, outcome: unknown): void => {
        hasEnded = true;
        clearTimeout(timer);
        for (const cancel of cancels) cancel();
        settle(outcome);
      };
      void cancellation?.cancelled.then(() => end(reject, cancellation.reason));

      let waitingFor = askers.length;
      let obstacle: unknown;
      const callbacks: ReplyCallbacks = {
        reply: (value) => end(resolve, value),
        fail: (error) => end(reject, error),
        giveUp(error) {
          obstacle ??= error;
          if (--waitingFor === 0) end(reject, obstacle ?? noResponderFor(send, true));
        },
      };
      const { id } = this.messageIds.outgoingFor(message, ALL_ASKERS);
      for (const asker of askers) cancels.push(asker.ask(message, id, callbacks));

      // Last, so that the request is on its way meanwhile.
      if (hasEnded || cancellation?.limits.timeout !== undefined) return;
      const timeOut = (): void => end(reject, noReplyInTime(info.label, DEFAULT_TIMEOUT));
      timer = setTimeout(timeOut, DEFAULT_TIMEOUT);
    });
  }
}
