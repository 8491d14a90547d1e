import { hermes } from 'boo-messenger';
import { BallKicked, messages } from '../src/messages';
import './kicker';

hermes.configure({ messages });
hermes.on(BallKicked, () => console.log('heard'));
