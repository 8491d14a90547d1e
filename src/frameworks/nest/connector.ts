import type { OnModuleInit } from '@nestjs/common';
import type { DiscoveryService, LazyModuleLoader } from '@nestjs/core';
import type { Stop } from '../../core/extension.js';
import { Messenger, MessengerError } from '../../core/index.js';
import { isListener } from '../../extras/is-listener.js';
import { noteProvided } from '../provided.js';
import { Application } from './application.js';
import { logger, nameOf } from './log.js';
import { instancesOf, RequestScope, type Wrapper, wrappersOf } from './request-scope.js';

/** Connects the listeners before any other module's first hook. */
export class Connector implements OnModuleInit {
  constructor(
    private readonly application: Application,
    /** A test may have put another in the place of the application's, even a mock. */
    private readonly messenger: Messenger,
    private readonly discovery: DiscoveryService,
    private readonly loader: LazyModuleLoader,
  ) {}

  onModuleInit(): void {
    try {
      this.checkOtherMessengers();
      const listeners = this.findListeners();
      if (this.messenger instanceof Messenger) this.attach(listeners);
      for (const listener of listeners) this.messenger.listen(listener);
      if (listeners.length > 0) logger.log(`Listening: ${this.namesOf(listeners).join(', ')}`);
    } catch (error) {
      // An application that has failed to start runs no shutdown hook.
      this.application.stop();
      throw error;
    }
  }

  private attach(listeners: object[]): void {
    const { application, messenger, discovery } = this;
    const scope = new RequestScope(messenger, () => wrappersOf(discovery), this.isExcluded);
    application.stops.push(scope.guard(this.loader), noteProvidedWeakly(messenger));
    const isOverridden = messenger !== application.messenger;
    if (isOverridden) application.waitForHandlersOf(messenger);
    // The next application on it would have every listener twice.
    if (isOverridden || messenger === application.options.messenger)
      application.stops.push(() => listeners.forEach((each) => messenger.stopListening(each)));
  }

  private findListeners(): object[] {
    const shared = wrappersOf(this.discovery).filter((each) => each.isDependencyTreeStatic());
    // By instance, since an alias gives the same one again.
    const excluded = new Set(shared.filter(this.isExcluded).flatMap(instancesOf));
    const instances = new Set(shared.flatMap(instancesOf));
    return [...instances].filter((each): each is object => !excluded.has(each) && isListener(each));
  }

  private readonly isExcluded = ({ token, metatype, instance }: Wrapper): boolean => {
    const { exclude = [] } = this.application.options;
    return exclude.some((each) => [token, metatype, instance?.constructor].includes(each));
  };

  /** By what `exclude` would take: the class, or the token of an object that has none. */
  private namesOf(listeners: object[]): string[] {
    const names = listeners.map((listener) => {
      if (listener.constructor && listener.constructor !== Object) return nameOf(listener);
      return String(wrappersOf(this.discovery).find((each) => each.instance === listener)?.name);
    });
    return [...new Set(names)];
  }

  private checkOtherMessengers(): void {
    for (const { token, host, metatype, instance } of this.discovery.getProviders()) {
      if (token !== Messenger || host!.providers.has(Application)) continue;
      const text = `${host!.name} provides a Messenger of its own, and what is sent there misses the listeners of MessengerModule. That module is global, so take Messenger out of the providers. To choose one, use forRoot({ messenger }).`;
      if (metatype === Messenger) throw new MessengerError('BAD_ARGUMENT', text);
      // A value or a factory may be meant.
      if (instance !== this.messenger) logger.warn(text);
    }
  }
}

/** An application may be dropped without being closed. */
function noteProvidedWeakly(messenger: Messenger): Stop {
  const reference = new WeakRef(messenger);
  return noteProvided({
    messenger: () => reference.deref(),
    by: 'MessengerModule',
    fix: 'Write forRoot({ messenger: hermes }), or send it on the injected Messenger.',
  });
}
