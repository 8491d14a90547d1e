import type { Message, MessageClass, Messenger } from 'boo-messenger';
import { useEffect, useState } from 'react';

/** The last message of a class, starting with a retained one if there is one. */
export function useLatest<M extends Message>(
  messenger: Messenger,
  type: MessageClass<M>,
): M | undefined {
  const [latest, setLatest] = useState<M>();
  useEffect(() => {
    const subscription = messenger.on(type, setLatest, { replay: true });
    return () => subscription.unsubscribe();
  }, [messenger, type]);
  return latest;
}
