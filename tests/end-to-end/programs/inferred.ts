import 'reflect-metadata';
import { handles, hermes, Message, MessengerError } from 'boo-messenger';

class BallKicked extends Message {}

try {
  class Referee {
    @handles() kicked(_message: BallKicked): void {
      console.log('inferred');
    }
  }
  hermes.listen(new Referee());
  BallKicked.send();
} catch (error) {
  console.log((error as MessengerError).code);
}
