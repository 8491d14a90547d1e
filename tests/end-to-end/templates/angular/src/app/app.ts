import { Component, inject, signal } from '@angular/core';
import { hermes, Message } from 'boo-messenger';
import { Commentator } from './commentator';
import { PenaltyTaken } from './messages';
import { Player } from './player';
import { Scoreboard } from './scoreboard';

// It is not listed, on purpose.
class WhistleBlown extends Message {}

@Component({
  selector: 'app-root',
  imports: [Player, Scoreboard],
  template: `
    @if (hasScoreboard()) {
      <app-scoreboard />
    }
    <app-player [name]="player()" />
    <p id="mood">{{ commentator.mood() }}</p>
    <button (click)="player.set('Grace')">Pass</button>
    <button (click)="commentator.mood.set('wild')">Excite</button>
    <button (click)="hasScoreboard.set(!hasScoreboard())">Toggle</button>
    <button (click)="takePenalty()">Penalty</button>
    <button (click)="whistle()">Whistle</button>
  `,
})
export class App {
  protected readonly commentator = inject(Commentator);
  protected readonly player = signal('Ada');
  protected readonly hasScoreboard = signal(true);

  protected takePenalty() {
    PenaltyTaken.send('Alan');
  }

  protected whistle() {
    hermes.listen({ onMsgWhistleBlown: () => console.log('heard: a whistle') });
    WhistleBlown.send();
  }
}
