import {
  type DynamicModule,
  type InjectionToken,
  Module,
  type Provider,
  type Type,
} from '@nestjs/common';
import {
  DiscoveryModule,
  DiscoveryService,
  LazyModuleLoader,
  ModulesContainer,
} from '@nestjs/core';
import { Messenger } from '../../core/index.js';
import { Application } from './application.js';
import { Connector } from './connector.js';
import { logger } from './log.js';
import {
  type MessengerModuleAsyncOptions,
  type MessengerModuleOptions,
  readAsyncOptions,
  readModuleOptions,
} from './options.js';
import { Shutdown } from './shutdown.js';

// Nest runs hooks by module, in the order of their distance from the root. These two come before
// and after all others. Neither is dynamic, so an application has one of each.
/** Its start-up hooks run first. */
class MessengerFarthestModule {}
class MessengerNearestModule {}

// Every global module is as far as a finite number can be, and they would tie.
define(MessengerFarthestModule, Infinity, [
  providerOf(Connector, [Application, Messenger, DiscoveryService, LazyModuleLoader]),
]);
define(MessengerNearestModule, -Infinity, []);

function define(module: Type, distance: number, providers: Provider[]): void {
  const placing: Provider = {
    provide: Symbol('distance'),
    inject: [DiscoveryService],
    useFactory(discovery: DiscoveryService): number {
      const { host } = discovery.getProviders().find(({ token }) => token === module)!;
      host!.distance = distance;
      return distance;
    },
  };
  const all = [placing, providerOf(Shutdown, [Application]), ...providers];
  Module({ imports: [DiscoveryModule], providers: all })(module);
}

function providerOf(type: Type, inject: InjectionToken[]): Provider {
  return { provide: type, inject, useFactory: (...injected) => new type(...injected) };
}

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
      imports: [...imports, MessengerFarthestModule, MessengerNearestModule],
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

function warnIfNotSetUp(application: Application | undefined): void {
  if (application !== undefined) return;
  logger.warn(
    'MessengerModule is imported without options, so nothing listens. In the root module, import MessengerModule.forRoot({ messenger: hermes }).',
  );
}

Module({
  providers: [
    {
      provide: Symbol('set-up check'),
      inject: [{ token: Application, optional: true }],
      useFactory: warnIfNotSetUp,
    },
  ],
})(MessengerModule);
