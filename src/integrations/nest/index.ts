import { type DynamicModule, Logger } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService } from '@nestjs/core';
import { Messenger, type MessengerOptions } from '../../index.js';
import { ApplicationMessenger } from './application-messenger.js';
import { Connector } from './connector.js';

/**
 * Provides a `Messenger` everywhere, and makes every provider and controller that is a listener listen.
 *
 * @example
 * Module({ imports: [MessengerModule.forRoot()], providers: [Referee] })
 */
export class MessengerModule {
  /** Errors and warnings go to Nest's logger, unless the options say otherwise. */
  static forRoot(options?: MessengerOptions): DynamicModule {
    // Now, so that bad options are refused at the call.
    new Messenger(options).dispose();
    return {
      module: MessengerModule,
      global: true,
      imports: [DiscoveryModule],
      providers: [
        { provide: Messenger, useFactory: () => new ApplicationMessenger(withLogger(options)) },
        {
          provide: Connector,
          inject: [Messenger, DiscoveryService],
          useFactory: (messenger: ApplicationMessenger, discovery: DiscoveryService) =>
            new Connector(messenger, discovery),
        },
      ],
      exports: [Messenger],
    };
  }
}

function withLogger(options: MessengerOptions | undefined): MessengerOptions {
  const logger = new Logger('Messenger');
  const logError: MessengerOptions['onError'] = (error, { message, listener }) => {
    const handler = typeof listener === 'function' ? listener.name : listener?.constructor?.name;
    const text = `${handler || 'A handler'} failed on ${message.constructor.name}`;
    if (error instanceof Error) logger.error(`${text}: ${error.message}`, error.stack);
    else logger.error(text, { thrown: error });
  };
  return {
    ...options,
    onError: options?.onError ?? logError,
    onWarning: options?.onWarning ?? ((warning) => logger.warn(warning.message)),
  };
}
