import { type DynamicModule, type InjectionToken, Module, type Type } from '@nestjs/common';
import {
  DiscoveryModule,
  DiscoveryService,
  LazyModuleLoader,
  ModulesContainer,
} from '@nestjs/core';
import { Messenger } from '../../index.js';
import { Application } from './application.js';
import { Connector } from './connector.js';
import {
  type MessengerModuleAsyncOptions,
  type MessengerModuleOptions,
  readAsyncOptions,
  readModuleOptions,
} from './options.js';
import { Shutdown } from './shutdown.js';

export type { MessengerModuleAsyncOptions, MessengerModuleOptions };

// Two modules, because hooks run by module. Neither is dynamic, so an application has one of each.
class MessengerStartModule {}
class MessengerShutdownModule {}
provideIn(MessengerStartModule, Connector, [
  Application,
  Messenger,
  DiscoveryService,
  LazyModuleLoader,
]);
provideIn(MessengerShutdownModule, Shutdown, [Application, DiscoveryService]);

/**
 * Provides a `Messenger` everywhere, and makes every provider and controller that is a listener listen.
 *
 * @example
 * Module({ imports: [MessengerModule.forRoot({ messenger: hermes })], providers: [Referee] })
 */
export class MessengerModule {
  /** Errors and warnings go to Nest's logger, unless the options or the messenger say otherwise. */
  static forRoot(options?: MessengerModuleOptions): DynamicModule {
    // Now, so that bad options are refused at the call.
    const checked = readModuleOptions('forRoot', options);
    return MessengerModule.forRootAsync({ useFactory: () => checked });
  }

  /** As `forRoot`, with options that come from other providers. */
  static forRootAsync(options: MessengerModuleAsyncOptions): DynamicModule {
    const { imports = [], inject = [], useFactory } = readAsyncOptions(options);
    const create = async (modules: ModulesContainer, ...injected: never[]): Promise<Application> =>
      Application.of(modules, readModuleOptions('useFactory', await useFactory(...injected)));
    return {
      module: MessengerModule,
      global: true,
      imports: [...imports, MessengerStartModule, MessengerShutdownModule],
      providers: [
        {
          provide: Application,
          inject: [ModulesContainer, ...inject],
          useFactory: create as () => unknown,
        },
        {
          provide: Messenger,
          inject: [Application],
          useFactory: (application: Application) => application.messenger,
        },
      ],
      exports: [Messenger, Application],
    };
  }
}

function provideIn(module: Type, type: Type, inject: InjectionToken[]): void {
  const useFactory = (...injected: unknown[]): unknown => new type(...injected);
  Module({ imports: [DiscoveryModule], providers: [{ provide: type, inject, useFactory }] })(
    module,
  );
}
