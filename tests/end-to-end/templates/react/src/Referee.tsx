// Decorators in the same file as a component, which Babel has to read.
import { handles } from 'boo-messenger';
import { useListener } from 'boo-messenger/react';
import { useMemo, useState } from 'react';
import { PlayerMessage } from './messages';

class Notebook {
  readonly #write: (note: string) => void;

  constructor(write: (note: string) => void) {
    this.#write = write;
  }

  onMsgBallKicked() {
    this.#write('kick');
  }

  @handles(PlayerMessage)
  notePlayer({ player }: PlayerMessage) {
    this.#write(player);
  }
}

export function Referee() {
  const [notes, setNotes] = useState<string[]>([]);
  useListener(useMemo(() => new Notebook((note) => setNotes((old) => [...old, note])), []));
  return <p id="referee">{[...notes].sort().join(' ')}</p>;
}
