import { Logger } from '@nestjs/common';
import type { ErrorContext, MessengerError } from '../../core/index.js';

export const logger = new Logger('Messenger');

export function nameOf(listener: object | undefined): string {
  const name = typeof listener === 'function' ? listener.name : listener?.constructor?.name;
  return name || 'A handler';
}

export function logError(error: unknown, { message, listener }: ErrorContext): void {
  const text = `${nameOf(listener)} failed on ${message.constructor.name}`;
  if (error instanceof Error) logger.error(`${text}: ${error.message}`, error.stack);
  else logger.error(text, { thrown: error });
}

export function logWarning(warning: MessengerError): void {
  logger.warn(warning.message);
}
