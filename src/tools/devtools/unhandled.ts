import { wrongValue } from '../../core/checks.js';
import { readClasses } from '../../core/extension.js';
import { type MessageFamilies, type MessageFamily, Messenger } from '../../core/index.js';

/**
 * The classes that none of a listener's methods takes, by name or by decorator. A method for an ancestor
 * counts. An abstract class counts as any other, since nothing marks it at run time.
 *
 * @example
 * expect(findUnhandled(new Referee(), messages)).toEqual([GamePaused]);
 */
export function findUnhandled(listener: object, types: MessageFamilies): MessageFamily[] {
  // `listen` would take it for the classes, as when the arguments are in the wrong order.
  if (Array.isArray(listener))
    throw wrongValue('BAD_ARGUMENT', 'a listener, and then the classes', listener);
  const classes = readClasses(types).map((info) => info.type);
  // The real routing decides. Nothing is sent, and warnings are for the application's own messenger.
  const messenger = new Messenger({ onWarning: () => {} });
  messenger.listen(listener);
  return classes.filter((type) => !messenger.hasListeners(type));
}
