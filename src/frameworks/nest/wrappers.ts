// Nest's records of providers and controllers.
import type { DiscoveryService } from '@nestjs/core';

export type Wrapper = ReturnType<DiscoveryService['getProviders']>[number];

export function wrappersOf(discovery: DiscoveryService): Wrapper[] {
  return [...discovery.getProviders(), ...discovery.getControllers()];
}

export function instancesOf(wrapper: Wrapper): unknown[] {
  if (!wrapper.isTransient) return [wrapper.instance];
  return wrapper.getStaticTransientInstances().map((each) => each?.instance);
}
