import { RequestMessage, responds } from 'boo-messenger';

export class AskFlag extends RequestMessage<unknown> {}

export class Linesman {
  @responds(AskFlag)
  answer() {
    return 'answered';
  }
}
