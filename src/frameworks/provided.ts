// `X.send()` goes to `hermes`, also in an application whose listeners are on another messenger.
import { type ClassInfo, coreOf, extend, type Extension, type Stop } from '../core/extension.js';
import { hermes, type Messenger } from '../core/index.js';
import { hasHandler } from '../core/routing/view.js';

interface Provided {
  /** Undefined once it has been collected. */
  messenger(): Messenger | undefined;
  /** Such as "MessengerProvider". */
  readonly by: string;
  readonly fix: string;
}

const allProvided = new Set<Provided>();
const WARNING: Extension = { onUnhandled: warnIfMissed };

/** Until it is stopped, `hermes` warns of a class that nobody takes there, but somebody would here. */
export function noteProvided(provided: Provided): Stop {
  if (provided.messenger() !== hermes) allProvided.add(provided);
  if (!coreOf(hermes).extensions.includes(WARNING)) extend(hermes, WARNING);
  return () => allProvided.delete(provided);
}

/** For React and Vue. */
export function noteProvidedToComponents(messenger: Messenger, by: string): Stop {
  const fix = 'Send it on the one that useMessenger() gives, or provide hermes.';
  return noteProvided({ messenger: () => messenger, by, fix });
}

function warnIfMissed(info: ClassInfo): void {
  const { warnings } = coreOf(hermes);
  // A game may send it in every frame.
  if (warnings.wasGiven('WRONG_MESSENGER', info)) return;
  for (const provided of allProvided) {
    const messenger = provided.messenger();
    if (messenger === undefined) allProvided.delete(provided);
    else if (hasHandler(messenger, info)) {
      const text = `${info.label} was sent on hermes, where nobody took it. Its listener is on the messenger of ${provided.by}. ${provided.fix}`;
      return warnings.giveOnce('WRONG_MESSENGER', info, text);
    }
  }
}
