import { handles, hermes, Message, RequestMessage, responds, sendOnCreate } from 'boo-messenger';

abstract class BallMessage extends Message {}

@sendOnCreate
class BallKicked extends BallMessage {
  readonly player: string;
  constructor(player: string) {
    super();
    this.player = player;
  }
}

class CountKicks extends RequestMessage<number> {}

export const heard: string[] = [];

class Official {
  constructor() {
    hermes.listen(this);
  }
  @handles(BallMessage) any(): void {
    heard.push('ball');
  }
}

class Referee extends Official {
  @handles(BallKicked) kicked = (message: BallKicked): number => heard.push(message.player);
  @responds(CountKicks) count(): number {
    return heard.length;
  }
}

new Referee();
new BallKicked('Ada');
console.log(`${heard} ${hermes.request(new CountKicks())}`);
