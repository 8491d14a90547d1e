// The names of OpenTelemetry's conventions for messaging, and values for them that stay bounded.
import type { Attributes } from '@opentelemetry/api';
import { isObject, isPlainObject, tagOf } from '../../core/checks.js';
import { MessengerError, type MessengerErrorCode } from '../../core/index.js';

export const SCOPE = 'boo-messenger';
export const SCHEMA_URL = 'https://opentelemetry.io/schemas/1.44.0';

export const HANDLER = 'messaging.destination.subscription.name';
export const MESSAGE_ID = 'messaging.message.id';
export const ERROR_TYPE = 'error.type';
// Our own.
export const VIA = 'messaging.boo_messenger.via';
export const ATTEMPT = 'messaging.boo_messenger.attempt';
export const DEAD_LETTER = 'messaging.boo_messenger.dead_letter';

export type OperationName = 'send' | 'receive' | 'process';

/** `name` is that of a class of this program. What arrives under another has become its ancestor. */
export function operationAttributes(operation: OperationName, name: string): Attributes {
  return {
    'messaging.system': SCOPE,
    'messaging.operation.name': operation,
    'messaging.operation.type': operation,
    'messaging.destination.name': name,
  };
}

/** The later wins. With spreads in its place, a traced send takes twice as long. */
export function merge(earlier: Attributes | undefined, later: Attributes): Attributes {
  return Object.assign({}, earlier, later);
}

const CODES_OF_A_SEND: readonly MessengerErrorCode[] = [
  'BRIDGE_CLOSED',
  'CANNOT_CROSS',
  'DISPOSED',
  'MAX_DEPTH',
  'NO_RESPONDER',
  'NOT_HANDLED',
  'NOT_STORED',
  'QUEUE_FULL',
  'REQUEST_DROPPED',
  'SCHEMA_FAILED',
  'SEVERAL_RESPONDERS',
  'TIMEOUT',
  'TOO_LARGE',
];

/** By its class, since an error that has crossed a bridge can have any name and any code. */
export function errorType(error: unknown): string {
  if (error instanceof MessengerError)
    return CODES_OF_A_SEND.includes(error.code) ? error.code : 'MessengerError';
  // All have one class, and none has crossed.
  if (tagOf(error) === '[object DOMException]') return (error as Error).name;
  const hasClass = isObject(error) && !isPlainObject(error);
  return (hasClass && Object.getPrototypeOf(error).constructor?.name) || '_OTHER';
}
