// A message from a durable transport, which has to know how its handling ended.
import { asOneError } from '../errors/several.js';
import { type Message, MessengerError } from '../index.js';
import {
  deliverAndWait,
  type Dispatcher,
  runAwaited,
  runMiddleware,
  SendContext,
} from '../seam.js';
import { arrivalOf, instantiate, kindOf, readFrame } from './envelope.js';
import type { LinkParts } from './link-parts.js';
import { applySchema } from './schema.js';
import type { Failure } from './transport.js';
import { summaryOf } from './values/errors.js';

/** Resolves once all its handlers have finished, with what failed. It never rejects. */
export async function takeStored(
  link: LinkParts,
  data: unknown,
  prepare: (message: object) => void,
): Promise<Failure | undefined> {
  const { dispatcher } = link;
  let message: Message | undefined;
  try {
    message = await messageIn(link, data);
    if (message === undefined) return undefined;
    prepare(message);
    const errors = await sendAndCollect(dispatcher, message);
    // Disposal drops the handlers that had not started.
    dispatcher.checkOpen();
    return errors.length === 0 ? undefined : failureOf(asOneError(errors), false);
  } catch (error) {
    link.report(error, 'incoming', message);
    // An error of a schema's own, as when its database is away, may pass.
    return failureOf(error, message === undefined && error instanceof MessengerError);
  }
}

/** As `sendAsync`, but it resolves with the errors that `onError` or middleware has dealt with. */
async function sendAndCollect(dispatcher: Dispatcher, message: Message): Promise<unknown[]> {
  const route = dispatcher.routeOf(message);
  const context = new SendContext(dispatcher, route, message, 'sendAsync', deliverAndWait);
  await runAwaited(context, runMiddleware);
  const loop = context.openSend.stoppedBy;
  return loop === undefined ? (context.handlerErrors ?? []) : [loop.error];
}

async function messageIn(link: LinkParts, data: unknown): Promise<Message | undefined> {
  const { catalog, maxBytes, trips } = link;
  const frame = readFrame(data)!;
  if (kindOf(frame) !== 'message') {
    throw new MessengerError(
      'MALFORMED',
      'A request or a reply was stored as a message. Check its sender.',
    );
  }
  const info = catalog.classFor(frame.type, catalog.incoming);
  // Not `isNew`: a message that has failed is meant to come again.
  if (info === undefined || trips.hasComeRound(frame)) return undefined;
  const message = instantiate(await applySchema(arrivalOf(frame, info, maxBytes)));
  trips.noteArrival(message, frame, link);
  return message;
}

function failureOf(error: unknown, isPermanent: boolean): Failure {
  const parts = (error as { errors?: unknown })?.errors;
  const { name, message } = summaryOf(error, false) as Failure['error'];
  // "2 errors in handlers" alone would tell nobody what to mend.
  const details = Array.isArray(parts)
    ? parts.map((part) => summaryOf(part, false)['message'])
    : [];
  return { error: { name, message: [message, ...details].join(' ') }, isPermanent };
}
