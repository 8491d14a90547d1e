// Delivers a stored message to its handlers, and tells the durable transport the outcome.
import { classOfMessage, sendAsyncObserved } from '../../core/extension.js';
import { type Message, type Messenger, MessengerError } from '../../core/index.js';
import { partsOf } from '../../core/several-errors.js';
import { RunningHandlers } from '../../extras/running-handlers.js';
import type { Failure, Outcome, Prepare } from '../link/abilities.js';
import { arrivalOf, instantiate, kindOf, readFrame } from '../link/frame-reader.js';
import type { Frame } from '../link/frames.js';
import { applySchema } from '../link/inbox.js';
import type { LinkParts } from '../link/link-parts.js';
import { keepLocal } from '../link/sources.js';
import { continueTrace } from '../link/trace-context.js';
import { summaryOf } from '../values/errors.js';

/** Resolves once all its handlers have finished, and what they sent is stored. It never rejects. */
export async function takeStored(
  link: LinkParts,
  data: unknown,
  prepare: Prepare,
): Promise<Outcome> {
  const { messenger, core, durableLinks } = link;
  let message: Message | undefined;
  try {
    const frame = readFrame(data)!;
    message = await messageIn(link, frame);
    if (message === undefined) return 'handled';
    if (core.isDisposed) return 'not started';
    continueTrace(link, message, frame, prepare(message));
    const outcome = await durableLinks!.followUps.around(() => handle(messenger, message!));
    // Disposal drops the handlers that had not started.
    core.checkOpen();
    return outcome;
  } catch (error) {
    link.report(error, 'incoming', message);
    // An error that a schema throws may be transient, as when its database is down.
    return failureOf(error, message === undefined && error instanceof MessengerError);
  }
}

async function handle(messenger: Messenger, message: Message): Promise<Outcome> {
  const handlers = new RunningHandlers();
  const observer = handlers.observe({ message, info: classOfMessage(message), via: 'sendAsync' });
  const { failure, wasDropped } = await sendAsyncObserved(messenger, message, observer);
  if (failure !== undefined) return failureOf(failure.error, false);
  // Middleware that drops a message, such as a duplicate, has handled it.
  return handlers.wasHandled || wasDropped ? 'handled' : 'unhandled';
}

async function messageIn(link: LinkParts, frame: Frame): Promise<Message | undefined> {
  const { catalog, hub, durableLinks } = link;
  if (kindOf(frame) !== 'message') {
    throw new MessengerError(
      'MALFORMED',
      'A request or a reply was stored as a message. Check its sender.',
    );
  }
  const info = catalog.classFor(frame.type, catalog.incoming);
  if (info === undefined) return undefined;
  // Not `isNew`: a message that has failed is meant to come again.
  const isOwn = hub.messageIds.wasLastSentHere(frame);
  if (isOwn ? await durableLinks!.ownSends.wasHandled(frame) : hub.messageIds.hasLooped(frame))
    return undefined;
  const message = instantiate(await applySchema(arrivalOf(frame, info, link)));
  if (isOwn) keepLocal(message);
  else hub.messageIds.noteArrival(message, frame, link.source);
  return message;
}

function failureOf(error: unknown, isPermanent: boolean): Failure {
  const { name, message } = summaryOf(error, false) as Failure['error'];
  // A dead letter keeps no `errors`, so its text has to tell of them all.
  const texts = partsOf(error).map((part) => summaryOf(part, false)['message'] as string);
  const details = texts.filter((text) => !message.endsWith(text));
  return { error: { name, message: [message, ...details].join('; ') }, cause: error, isPermanent };
}
