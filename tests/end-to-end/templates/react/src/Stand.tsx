// A parent that adds up what its children send from their effects and clean-ups.
import { Message } from 'boo-messenger';
import { useMessage } from 'boo-messenger/react';
import { useEffect, useLayoutEffect, useState } from 'react';

class FansChanged extends Message {
  readonly by: number;

  constructor(by: number) {
    super();
    this.by = by;
  }
}

function attend() {
  FansChanged.send(1);
  return () => void FansChanged.send(-1);
}

function Fan() {
  useEffect(() => attend(), []);
  return null;
}

function EarlyFan() {
  useLayoutEffect(() => attend(), []);
  return null;
}

export function Stand() {
  const [fans, setFans] = useState(0);
  const [isEarly, setIsEarly] = useState(false);
  useMessage(FansChanged, ({ by }) => setFans((count) => count + by));
  return (
    <p id="stand" onClick={() => setIsEarly(true)}>
      {isEarly ? <EarlyFan /> : <Fan />}
      {isEarly ? 'Early fans' : 'Fans'}: {fans}
    </p>
  );
}
