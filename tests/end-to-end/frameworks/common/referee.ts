import { handles, hermes, RequestMessage, responds, sendOnCreate, Message } from 'boo-messenger';
import { BallKicked, BallMessage, BallOutOfBounds } from './messages';

@sendOnCreate
class FullTime extends Message {}
class CountLines extends RequestMessage<number> {}

class Referee {
  lines: string[] = [];
  onMsgBallKicked({ player }: BallKicked) {
    this.lines.push(player + ' kicks');
  }
  onMsgBall() {
    this.lines.push('whistle');
  }
  @handles(FullTime) end() {
    this.lines.push('full time');
  }
  @handles(BallOutOfBounds) throwIn = () => this.lines.push('throw-in');
  @responds(CountLines) count() {
    return this.lines.length;
  }
}

export async function playMatch() {
  const referee = new Referee();
  const subscription = hermes.listen([BallMessage, FullTime, CountLines], referee);
  hermes.use(async (_, next) => void (await next()));
  BallKicked.send('Ada');
  await hermes.sendAsync(new BallOutOfBounds());
  new FullTime();
  const count = await hermes.requestAsync(new CountLines());
  subscription.unsubscribe();
  return referee.lines.sort().join(', ') + ': ' + count;
}
