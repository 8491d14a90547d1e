import { hermes } from 'boo-messenger';

class Commentator {
  onMsgBallKicked() {
    console.log('comment 0');
  }
}

const subscription = hermes.listen(new Commentator());
import.meta.hot?.accept();
import.meta.hot?.dispose(() => subscription.unsubscribe());
