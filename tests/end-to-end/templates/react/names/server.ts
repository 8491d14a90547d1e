import { play } from './match';

console.log(play());
