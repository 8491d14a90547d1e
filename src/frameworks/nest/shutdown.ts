import type { Application } from './application.js';

/**
 * Lets handlers finish in each stage of a shutdown, before what they use is closed. An application
 * has two, one at each end of the order of modules: Nest 11 has reversed it for a shutdown.
 */
export class Shutdown {
  constructor(private readonly application: Application) {
    application.shutdownsLeft++;
  }

  onModuleDestroy(): Promise<void> {
    return this.application.running.finish();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.application.running.finish();
  }

  async onApplicationShutdown(): Promise<void> {
    const { application } = this;
    await application.running.finish();
    if (--application.shutdownsLeft > 0) return;
    application.running.warnOfUnfinished();
    application.stop();
  }
}
