import type { DiscoveryService } from '@nestjs/core';
import type { Application } from './application.js';
import { setDistance } from './wrappers.js';

/** Goes first in each stage of a shutdown, so that handlers finish before what they use is closed. */
export class Shutdown {
  constructor(
    private readonly application: Application,
    discovery: DiscoveryService,
  ) {
    setDistance(discovery, Shutdown, -Infinity);
  }

  onModuleDestroy(): Promise<void> {
    return this.application.running.finish();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.application.running.finish();
  }

  onApplicationShutdown(): Promise<void> {
    return this.application.running.finish();
  }
}
