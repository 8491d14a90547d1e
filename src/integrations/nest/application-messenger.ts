import { MessengerError } from '../../errors/messenger-error.js';
import { describeValue, isObject } from '../../errors/values.js';
import { Messenger, type Subscription } from '../../index.js';

/**
 * The messenger of one application. Nothing disposes it, since every shutdown hook may send, and so
 * may the handlers that are still running after the last.
 */
export class ApplicationMessenger extends Messenger {
  /** The prototypes of the classes that Nest makes anew for each request. */
  readonly requestScoped = new Set<unknown>();

  override listen(...args: unknown[]): Subscription {
    const scoped = args.find(
      (arg) => isObject(arg) && this.requestScoped.has(Object.getPrototypeOf(arg)),
    );
    if (scoped !== undefined) {
      throw new MessengerError(
        'BAD_ARGUMENT',
        `This messenger is shared by all requests, so ${describeValue(scoped)}, which is request-scoped, would hear the messages of others. Listen on messenger.channel(request).`,
      );
    }
    return super.listen(...(args as Parameters<Messenger['listen']>));
  }
}
