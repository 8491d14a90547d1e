import { readClass } from '../classes/arguments.js';
import type { MessageClass } from '../classes/message-types.js';
import { hermes } from '../hermes.js';
import { Message, sentOnCreation } from '../message.js';

/**
 * Makes `new X(...)` send the message on `hermes`, after its constructor has finished.
 * A subclass needs the decorator too. Called as a function, it returns the class to use.
 */
export function sendOnCreate<T extends MessageClass>(type: T, context?: ClassDecoratorContext): T;
export function sendOnCreate(type: MessageClass): MessageClass {
  // Not looked up unless it is wrong, since a decorator runs before `static messageName` is set.
  if (!(type?.prototype instanceof Message)) readClass(type);
  if (sentOnCreation.has(type)) return type;
  // A proxy, unlike a subclass, keeps the class's name, statics and place in the hierarchy.
  const sending: MessageClass = new Proxy(type, {
    construct(target, args, created): Message {
      if (created !== sending) return Reflect.construct(target, args, created);
      const message: Message = Reflect.construct(target, args);
      hermes.send(message);
      return message;
    },
  });
  Reflect.defineProperty(type.prototype, 'constructor', { value: sending });
  sentOnCreation.add(sending);
  return sending;
}
