import { play } from './match';

postMessage(play());
