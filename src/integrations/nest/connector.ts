import { Logger, type OnModuleInit } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import { isListener } from '../../index.js';
import type { ApplicationMessenger } from './application-messenger.js';

type Wrapper = ReturnType<DiscoveryService['getProviders']>[number];

/** Finds the listeners, before any other module's `onModuleInit` can send. */
export class Connector implements OnModuleInit {
  constructor(
    private readonly messenger: ApplicationMessenger,
    private readonly discovery: DiscoveryService,
  ) {
    // Hooks run furthest first. Every global module is as far as a number can be, and they would tie.
    const own = discovery.getProviders().find((wrapper) => wrapper.token === Connector);
    own!.host!.distance = Infinity;
  }

  onModuleInit(): void {
    const wrappers = [...this.discovery.getProviders(), ...this.discovery.getControllers()];
    const shared = wrappers.filter((wrapper) => wrapper.isDependencyTreeStatic());
    // An alias gives the same instance again, which changes nothing (rule 10).
    const instances = shared.flatMap(instancesOf);
    for (const listener of instances.filter(isListener)) this.messenger.listen(listener as object);

    // A class may be provided in both ways.
    const sharedClasses = new Set(shared.map((wrapper) => wrapper.metatype));
    for (const wrapper of wrappers) {
      if (!sharedClasses.has(wrapper.metatype)) this.noteRequestScoped(wrapper);
    }
  }

  /** Its `instance` is only a placeholder. */
  private noteRequestScoped({ metatype, instance }: Wrapper): void {
    if (!metatype?.prototype) return;
    this.messenger.requestScoped.add(metatype.prototype);
    if (!isListener(instance)) return;
    new Logger('Messenger').warn(
      `${metatype.name} is request-scoped, so it does not listen by itself. It can listen on messenger.channel(request).`,
    );
  }
}

function instancesOf(wrapper: Wrapper): unknown[] {
  if (!wrapper.isTransient) return [wrapper.instance];
  return wrapper.getStaticTransientInstances().map((each) => each?.instance);
}
