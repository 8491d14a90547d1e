// Each way of writing a class that the library takes as a message.
import { Message, type MessageClass, RequestMessage, sendOnCreate } from 'boo-messenger';

export class GetScore extends RequestMessage<number> {}

export class Changed<T> extends Message {
  constructor(readonly value: T) {
    super();
  }
}

export abstract class Card extends Message {
  protected constructor(readonly colour: string) {
    super();
  }
}
export class YellowCard extends Card {
  protected constructor() {
    super('yellow');
  }
}
export class RedCard extends Card {
  private constructor(readonly reason: string) {
    super('red');
  }
}

@sendOnCreate
export class Whistle extends Message {
  readonly length = 1;
}

export interface Stamp {
  readonly at: number;
}
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the compiler knows a mixin by it
export type Mixin = new (...args: any[]) => Stamp;
declare function stamped<Base extends MessageClass>(base: Base): Base & Mixin;
export const Stamped = stamped(Whistle);

export class Messages extends Message {
  readonly count = 0;
}
