// What happens to a message that nobody took.
import { readClass } from './classes/arguments.js';
import { type ClassInfo, UNHANDLED_CLASS } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { isResponder } from './invoke.js';
import type { Step } from './routing/matching.js';
import { type Route, routeOfClass } from './routing/routes.js';
import type { SendContext } from './send-context.js';

/** It has the class of a message, and the steps that it went along. */
export type Sent = Route | SendContext;

let unhandledInfo: ClassInfo | undefined;

/** The `UnhandledMessage` to send for it, if anybody wants one. */
export function noticeOfUnhandled(
  dispatcher: Dispatcher,
  sent: Sent,
  message: MessageBase,
): MessageBase | undefined {
  const { info } = sent;
  dispatcher.warnOfOtherCopies?.();
  for (const extension of dispatcher.extensions) extension.onUnhandled?.(info);
  warnIfMeantAsRequest(dispatcher, sent);
  if (dispatcher.isDisposed || info.role === 'unhandled') return undefined;
  unhandledInfo ??= readClass(info.prototype[UNHANDLED_CLASS]);
  if (!routeOfClass(dispatcher, unhandledInfo).steps.some(isOpen)) return undefined;
  return new info.prototype[UNHANDLED_CLASS](message as never) as MessageBase;
}

function warnIfMeantAsRequest({ warnings }: Dispatcher, { info, steps }: Sent): void {
  if (info.role !== 'request' || !steps.some(isOpenResponder)) return;
  warnings.giveOnce(
    'REQUEST_SENT',
    info,
    `${info.label} was sent, and so its responder was not asked. Use request, or requestAsync.`,
  );
}

function isOpenResponder(step: Step): boolean {
  return isResponder(step) && isOpen(step);
}

function isOpen({ subscription }: Step): boolean {
  return !subscription.closed;
}
