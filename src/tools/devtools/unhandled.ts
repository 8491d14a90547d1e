import { wrongValue } from '../../core/checks.js';
import { type ClassInfo, isResponder, readClasses } from '../../core/extension.js';
import { type MessageFamilies, type MessageFamily, Messenger } from '../../core/index.js';
import { stepsOf, subscribersOf } from '../../core/routing/view.js';

/**
 * The classes that none of a listener's methods takes, by name or by decorator. A method for an ancestor
 * counts, and only `@responds` takes a request. Nothing marks an abstract class at run time, so the
 * result may have those too.
 *
 * @example
 * expect(findUnhandled(new Referee(), messages)).toEqual([GamePaused]);
 */
export function findUnhandled(listener: object, types: MessageFamilies): MessageFamily[] {
  // `listen` would take it for the classes, as when the arguments are in the wrong order.
  if (Array.isArray(listener))
    throw wrongValue('BAD_ARGUMENT', 'a listener, and then the classes', listener);
  const classes = readClasses(types);
  // The real routing decides. Nothing is sent, and warnings are for the application's own messenger.
  const messenger = new Messenger({ onWarning: () => {} });
  messenger.listen(listener);
  const { subscription } = subscribersOf(messenger)[0]!;
  const isTaken = (info: ClassInfo): boolean =>
    stepsOf(subscription, info).some((step) => isResponder(step) === (info.role === 'request'));
  return classes.filter((info) => !isTaken(info)).map((info) => info.type);
}
