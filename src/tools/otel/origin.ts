// Where a send comes from: from this program, or over a bridge.
import { type Attributes, type Context, type Link, ROOT_CONTEXT, trace } from '@opentelemetry/api';
import type { Via } from '../../core/index.js';
import type { Crossing, StoredAttempt } from '../../links/link/propagator.js';
import { activeContext } from './context.js';
import { ATTEMPT, MESSAGE_ID, VIA } from './conventions.js';
import { senderOf } from './w3c.js';

export interface Origin {
  readonly operation: 'send' | 'receive';
  readonly parent: Context;
  /** To the send on the other side, if that is known. */
  readonly links: Link[];
  readonly attributes: Attributes;
  readonly attempt: StoredAttempt | undefined;
}

export function localOrigin(via: Via): Origin {
  const attributes = { [VIA]: via };
  return { operation: 'send', parent: activeContext(), links: [], attributes, attempt: undefined };
}

/** Never under the active context, which is that of whoever opened the connection. */
export function remoteOrigin(via: Via, crossing: Crossing): Origin {
  const { isTrusted, attempt } = crossing;
  const sender = senderOf(crossing);
  const ofAttempt = attempt && { [MESSAGE_ID]: attempt.id, [ATTEMPT]: attempt.number };
  return {
    operation: 'receive',
    parent: sender && isTrusted ? trace.setSpanContext(ROOT_CONTEXT, sender) : ROOT_CONTEXT,
    links: sender ? [{ context: sender }] : [],
    attributes: { [VIA]: via, ...ofAttempt },
    attempt,
  };
}
