import { Saved } from '@/messages';
import { defineMessages, handles, sendOnCreate } from 'boo-messenger';

@sendOnCreate
export class Drafted extends Saved {}

// The docs' list cannot have it.
defineMessages({ Drafted });

export class Echo {
  constructor(readonly hear: (title: string) => void) {}

  @handles(Saved) echo({ title }: Saved) {
    this.hear(title);
  }
}
