// `X.send()` goes to `hermes`, also in an application whose listeners are on another messenger.
import { hermes, type Messenger } from '../core/index.js';
import { activeSubscriber, type ClassInfo, dispatcherOf, isResponder } from '../core/seam.js';
import type { Stop } from './stop.js';

interface Provided {
  /** Undefined once it has been collected. */
  messenger(): Messenger | undefined;
  /** Such as "MessengerProvider". */
  readonly by: string;
  readonly fix: string;
}

/** For React and Vue. */
export const USE_PROVIDED = 'Send it on the one that useMessenger() gives, or provide hermes.';

const allProvided = new Set<Provided>();

/** Until it is stopped, `hermes` warns of a class that nobody takes there, but somebody would here. */
export function noteProvided(provided: Provided): Stop {
  if (provided.messenger() !== hermes) allProvided.add(provided);
  dispatcherOf(hermes).onUnhandled = warnIfMissed;
  return () => allProvided.delete(provided);
}

function warnIfMissed(info: ClassInfo): void {
  const { warnings } = dispatcherOf(hermes);
  // A game may send it in every frame.
  if (warnings.log.byObject.get(info)?.has('WRONG_MESSENGER')) return;
  for (const provided of allProvided) {
    const messenger = provided.messenger();
    if (messenger === undefined) allProvided.delete(provided);
    else if (hasHandler(messenger, info)) {
      const text = `${info.label} was sent on hermes, where nobody took it. Its listener is on the messenger of ${provided.by}. ${provided.fix}`;
      return warnings.giveOnce('WRONG_MESSENGER', info, text);
    }
  }
}

/** Filters are not asked, since they are the user's code and the message is not theirs. */
function hasHandler(messenger: Messenger, info: ClassInfo): boolean {
  const dispatcher = dispatcherOf(messenger);
  if (dispatcher.isDisposed) return false;
  const { steps } = dispatcher.routeOfClass(info);
  return steps.some((step) => !isResponder(step) && activeSubscriber(step) !== undefined);
}
