// Nest runs hooks by module, in the order of their distance from the root. These two come before
// and after all others. Neither is dynamic, so an application has one of each.
import { type InjectionToken, Module, type Provider, type Type } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService, LazyModuleLoader } from '@nestjs/core';
import { Messenger } from '../../core/index.js';
import { Application } from './application.js';
import { Connector } from './connector.js';
import { Shutdown } from './shutdown.js';

/** Its start-up hooks run first. */
export class MessengerFarthestModule {}
export class MessengerNearestModule {}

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
