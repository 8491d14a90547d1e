import { readClass } from '../core/classes/arguments.js';
import type { MessageClass } from '../core/classes/message-types.js';
import { hermes } from '../core/hermes.js';
import { type Element, isElement } from '../core/listeners/decorator-forms.js';
import { Message, sentOnCreation } from '../core/message.js';

const sendingClasses = new WeakSet<object>();

/**
 * Makes `new X(...)` send the message on `hermes`, after its constructor has finished.
 * A subclass needs the decorator too. Called as a function, it returns the class to use.
 */
export function sendOnCreate<T extends MessageClass>(type: T, context?: ClassDecoratorContext): T;
export function sendOnCreate(given: MessageClass | Element): MessageClass | Element {
  if (!isElement(given)) return sendingClass(given);
  return { ...given, finisher: (type) => sendingClass(type as MessageClass) };
}

function sendingClass(type: MessageClass): MessageClass {
  // Not looked up unless it is wrong, since a decorator runs before `static messageName` is set.
  if (!(type?.prototype instanceof Message)) readClass(type);
  if (sendingClasses.has(type)) return type;
  // A proxy, unlike a subclass, keeps the class's name, statics and place in the hierarchy.
  const sending: MessageClass = new Proxy(type, {
    construct(target, args, created): Message {
      // By prototype, since another decorator may have wrapped the class in its turn.
      if (created.prototype !== target.prototype) return Reflect.construct(target, args, created);
      const message: Message = Reflect.construct(target, args);
      // There may be another `@sendOnCreate` inside such a wrapper.
      if (sentOnCreation.has(message)) return message;
      sentOnCreation.add(message);
      hermes.send(message);
      return message;
    },
  });
  Reflect.defineProperty(type.prototype, 'constructor', { value: sending });
  sendingClasses.add(sending);
  return sending;
}
