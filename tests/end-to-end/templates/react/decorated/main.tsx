/** @jsxImportSource /decorated */
import { handles, hermes } from 'boo-messenger';
import { BallKicked } from '../src/messages';
import { AskFlag, Linesman } from './Linesman';
import { Started } from './Started';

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

// Each of these is in a file that has no other decorator.
hermes.listen(new Linesman());
Started.on(() => console.log('started', hermes.request(new AskFlag())));
new Started();
