import { describeValue, isObject } from '../errors/values.js';
import { type Message, MessengerError } from '../index.js';
import { type ClassInfo, classOfMessage } from '../seam.js';
import type { Catalog } from './catalog.js';
import { FieldCopier, type Fields, isRecord } from './fields.js';
import type { Envelope } from './transport.js';

/** Short enough for a NATS subject, whose whole line may not pass 4 kB. */
const MAX_TYPE_LENGTH = 2000;

/** What an envelope holds, checked but for the class's schema. */
export interface Arrival {
  readonly info: ClassInfo;
  readonly fields: Fields;
}

export function seal(message: Message, catalog: Catalog, maxBytes: number): Envelope {
  const info = classOfMessage(message);
  const type = catalog.pathOf(info);
  if (type.length > MAX_TYPE_LENGTH) {
    throw new MessengerError(
      'TOO_LARGE',
      `The names in the line of ${describeValue(info.type)} are too long. Shorten them with messageName.`,
    );
  }
  return { boo: 1, type, fields: new FieldCopier(info, maxBytes, true).copy(message) };
}

/** Returns nothing for other traffic, and for classes that this bridge does not take in. */
export function unseal(data: unknown, catalog: Catalog, maxBytes: number): Arrival | undefined {
  if (!isObject(data) || !('boo' in data)) return undefined;
  const { boo, type, fields } = data as Record<string, unknown>;
  if (boo !== 1 && Number.isInteger(boo)) {
    throw new MessengerError(
      'UNKNOWN_VERSION',
      `An envelope of version ${boo as number} arrived, but this release reads version 1. Upgrade boo-messenger.`,
    );
  }
  if (boo !== 1 || typeof type !== 'string' || type.length > MAX_TYPE_LENGTH || !isRecord(fields)) {
    throw new MessengerError(
      'MALFORMED',
      'An envelope arrived without a version, a "type" or "fields". Check who sends on this transport.',
    );
  }
  const info = catalog.classFor(type);
  return info && { info, fields: new FieldCopier(info, maxBytes, false).copy(fields as object) };
}

/** The constructor does not run. No field can reach a setter, since their names were refused. */
export function instantiate({ info, fields }: Arrival): Message {
  const message = Object.create(info.type.prototype);
  for (const key in fields) message[key] = fields[key];
  return message;
}
