// A listener in a module of its own, for Jest to mock.
import { handles } from 'boo-messenger';
import { Whistle } from './fixtures.js';

export class Scoreboard {
  count = 0;

  onMsgWhistle() {}

  @handles(Whistle)
  add() {
    this.count++;
  }
}
