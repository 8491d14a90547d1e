import {
  type App,
  getCurrentInstance,
  hasInjectionContext,
  inject,
  type InjectionKey,
  onScopeDispose,
  provide,
} from 'vue';
import type { Stop } from '../../core/extension.js';
import { hermes, type Messenger } from '../../core/index.js';
import { checkMessenger } from '../messenger-choice.js';
import { noteProvidedToComponents } from '../provided.js';
import { isOnServer, outsideSetup } from './context.js';

const MESSENGER: InjectionKey<Messenger> = Symbol('messenger');

/** `inject` does not see what the same component provides. */
const providedByInstance = new WeakMap<object, Messenger>();

/**
 * Gives a whole app, with its stores, a messenger to use in place of `hermes`.
 *
 * @example
 * app.use(messengerPlugin(new Messenger()));
 */
export function messengerPlugin(messenger: Messenger): { install(app: App): void } {
  checkMessenger(messenger, 'Write app.use(messengerPlugin(messenger)).');
  return {
    install(app) {
      app.provide(MESSENGER, messenger);
      // Only from `mount` on, since nothing ends an app that is rendered on a server.
      const { mount, unmount } = app;
      let stop: Stop | undefined;
      app.mount = (...args) => {
        stop ??= noteProvidedToComponents(messenger, 'messengerPlugin');
        return mount(...args);
      };
      app.unmount = () => {
        unmount();
        stop?.();
      };
    },
  };
}

/** Gives this component, and those inside it, a messenger to use in place of `hermes`. */
export function provideMessenger(messenger: Messenger): void {
  const instance = getCurrentInstance();
  if (instance === null) throw outsideSetup('provideMessenger');
  provide(MESSENGER, checkMessenger(messenger));
  providedByInstance.set(instance, messenger);
  if (isOnServer()) return;
  onScopeDispose(noteProvidedToComponents(messenger, 'provideMessenger'));
}

/** The provided messenger, or else `hermes`. */
export function useMessenger(): Messenger {
  const own = providedByInstance.get(getCurrentInstance()!);
  return own ?? (hasInjectionContext() ? inject(MESSENGER, hermes) : hermes);
}
