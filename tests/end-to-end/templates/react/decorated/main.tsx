/** @jsxImportSource /decorated */
import { handles, hermes } from 'boo-messenger';
import { BallKicked } from '../src/messages';

let kind = '';

/** A standard decorator's second argument is an object, and a legacy one's is a name. */
function noteKind(_target: unknown, second: unknown) {
  kind = typeof second === 'string' ? 'legacy' : 'standard';
}

export class Steward {
  @handles(BallKicked)
  @noteKind
  report() {
    console.log(kind, <b />, 'heard');
  }
}

hermes.listen(new Steward());
BallKicked.send('Ada');
