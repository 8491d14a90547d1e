// The application's messenger is shared by all requests, so a listener that is made for one would
// hear the messages of the others, and would never be let go.
import type { DiscoveryService, LazyModuleLoader } from '@nestjs/core';
import { describeValue, isObject, isThenable } from '../../core/checks.js';
import { extend, type Stop } from '../../core/extension.js';
import { type Messenger, MessengerError } from '../../core/index.js';
import { nextOrderOf, subscriptionsOf } from '../../core/routing/view.js';
import { isListener } from '../../extras/is-listener.js';
import { logger } from './log.js';

export class RequestScope {
  /** Of the classes that Nest makes only for requests. */
  private readonly prototypes = new Set<unknown>();
  private readonly madeByFactories = new WeakSet<object>();
  private readonly seen = new WeakSet<Wrapper>();

  constructor(
    private readonly messenger: Messenger,
    private readonly wrappers: () => Wrapper[],
    private readonly isExcluded: (wrapper: Wrapper) => boolean,
  ) {}

  guard(loader: LazyModuleLoader): Stop {
    this.survey();
    // Nest has no hook for a module that is loaded later.
    const load = loader.load.bind(loader);
    loader.load = async (...args) => {
      const module = await load(...args);
      this.survey();
      return module;
    };
    return extend(this.messenger, { onListen: (listener) => this.check(listener) });
  }

  private check(listener: object): void {
    const isScoped =
      this.madeByFactories.has(listener) || this.prototypes.has(Object.getPrototypeOf(listener));
    if (isScoped) throw refusal(listener);
  }

  private survey(): void {
    const wrappers = this.wrappers();
    const shared = wrappers.filter((wrapper) => wrapper.isDependencyTreeStatic());
    // A class may be provided in both ways.
    const sharedClasses = new Set(shared.map((wrapper) => wrapper.metatype));
    for (const type of sharedClasses) this.prototypes.delete(type?.prototype);
    for (const wrapper of wrappers) {
      if (wrapper.isDependencyTreeStatic() || !wrapper.metatype || this.seen.has(wrapper)) continue;
      this.seen.add(wrapper);
      if (wrapper.inject) this.watchFactory(wrapper);
      else if (!sharedClasses.has(wrapper.metatype)) this.noteClass(wrapper);
    }
  }

  /** Its `instance` is only a placeholder. */
  private noteClass(wrapper: Wrapper): void {
    const { name, prototype } = wrapper.metatype!;
    this.prototypes.add(prototype);
    if (this.isExcluded(wrapper) || !isListener(wrapper.instance)) return;
    logger.warn(
      `${name} is request-scoped, so it does not listen by itself. It can listen on messenger.channel(request).`,
    );
  }

  /** What a factory makes is known only when it returns, and it may have listened by then. */
  private watchFactory(wrapper: Wrapper): void {
    const factory = wrapper.metatype as (...injected: unknown[]) => unknown;
    wrapper.metatype = (...injected: unknown[]) => {
      const firstOrder = nextOrderOf(this.messenger);
      const check = (made: unknown): unknown => {
        // It may only be choosing among shared providers.
        if (isObject(made) && !injected.includes(made)) this.noteMade(made, firstOrder);
        return made;
      };
      const result = factory(...injected);
      return isThenable(result) ? Promise.resolve(result).then(check) : check(result);
    };
  }

  private noteMade(made: object, firstOrder: number): void {
    const subscriptions = subscriptionsOf(this.messenger, made).filter(
      (subscription) => subscription.methods !== undefined,
    );
    // One that listened before the factory was called was not made by it.
    if (subscriptions.some(({ order }) => order < firstOrder)) return;
    this.madeByFactories.add(made);
    if (subscriptions.length === 0) return;
    for (const subscription of subscriptions) subscription.unsubscribe();
    throw refusal(made);
  }
}

function refusal(listener: object): MessengerError {
  return new MessengerError(
    'BAD_ARGUMENT',
    `This messenger is shared by all requests, so ${describeValue(listener)}, which is request-scoped, would hear the messages of others. Listen on messenger.channel(request).`,
  );
}

// Nest's records of providers and controllers.

export type Wrapper = ReturnType<DiscoveryService['getProviders']>[number];

export function wrappersOf(discovery: DiscoveryService): Wrapper[] {
  return [...discovery.getProviders(), ...discovery.getControllers()];
}

export function instancesOf(wrapper: Wrapper): unknown[] {
  if (!wrapper.isTransient) return [wrapper.instance];
  return wrapper.getStaticTransientInstances().map((each) => each?.instance);
}
