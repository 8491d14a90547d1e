// What happens to a message that nobody took.
import { readClass } from '../classes/arguments.js';
import type { ClassInfo } from '../classes/class-info.js';
import { UNHANDLED_CLASS } from '../classes/marks.js';
import type { MessageBase } from '../classes/message-types.js';
import type { Step } from '../routing/matching.js';
import type { Dispatcher } from './dispatcher.js';

let unhandledInfo: ClassInfo | undefined;

/** The `UnhandledMessage` to send for it, if anybody wants one. */
export function noticeOfUnhandled(
  dispatcher: Dispatcher,
  info: ClassInfo,
  message: MessageBase,
): MessageBase | undefined {
  if (dispatcher.isDisposed || info.role === 'unhandled') return undefined;
  unhandledInfo ??= readClass(info.prototype[UNHANDLED_CLASS]);
  if (!dispatcher.routeOfClass(unhandledInfo).steps.some(isOpen)) return undefined;
  return new info.prototype[UNHANDLED_CLASS](message as never) as MessageBase;
}

function isOpen({ subscription }: Step): boolean {
  return !subscription.closed;
}
