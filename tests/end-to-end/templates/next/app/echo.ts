import { Saved } from '@/messages';
import { handles, sendOnCreate } from 'boo-messenger';

@sendOnCreate
export class Drafted extends Saved {}

export class Echo {
  constructor(readonly hear: (title: string) => void) {}

  @handles(Saved) echo({ title }: Saved) {
    this.hear(title);
  }
}
