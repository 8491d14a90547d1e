import type { Messenger } from 'boo-messenger';
import { onScopeDispose } from 'vue';

/** Listens for as long as the component lives. Pass a `reactive` listener, and the view follows it. */
export function useListener<L extends object>(messenger: Messenger, listener: L): L {
  const subscription = messenger.listen(listener);
  onScopeDispose(() => subscription.unsubscribe());
  return listener;
}
