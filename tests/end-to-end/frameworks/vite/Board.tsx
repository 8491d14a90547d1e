import { handles } from 'boo-messenger';
import { useLatest, useListener, useMessage } from 'boo-messenger/react';
import { useState } from 'react';
import { BallKicked, BallMessage } from '../common/messages';
import './commentator';

class Counter {
  constructor(readonly count: () => void) {}
  @handles(BallKicked) kicked() {
    this.count();
  }
}

export function Board() {
  const [kicks, setKicks] = useState(0);
  const [balls, setBalls] = useState(0);
  const [counter] = useState(() => new Counter(() => setKicks((count) => count + 1)));
  useListener(counter);
  useMessage(BallMessage, () => setBalls(balls + 1));
  const kick = useLatest(BallKicked);
  return (
    <button onClick={() => BallKicked.send('Ada')}>{[kick?.player, kicks, balls].join(' ')}</button>
  );
}
