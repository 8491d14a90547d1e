// The classes of the chat in docs/websocket.md.
import { Message } from 'boo-messenger';
import { z } from 'zod';

export class Say extends Message {
  static messageName = 'Say';
  static schema = z.object({ text: z.string().max(500) });

  constructor(readonly text: string) {
    super();
  }
}

export class Said extends Message {
  static messageName = 'Said';

  constructor(
    readonly user: string,
    readonly text: string,
  ) {
    super();
  }
}
