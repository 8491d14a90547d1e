import { DestroyRef, inject, Injectable, signal } from '@angular/core';
import { handles, hermes } from 'boo-messenger';
import { BallKicked } from './messages';

@Injectable({ providedIn: 'root' })
export class Commentator {
  readonly mood = signal('calm');

  constructor() {
    const subscription = hermes.listen(this);
    inject(DestroyRef).onDestroy(() => subscription.unsubscribe());
  }

  // It reads a signal, which the effect that sends must not come to depend on.
  @handles(BallKicked) comment({ player }: BallKicked) {
    console.log(`heard: ${player}, ${this.mood()}`);
  }

  onMsgPenaltyTaken() {
    console.log('heard: a penalty');
  }
}
