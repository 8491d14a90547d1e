import { playMatch } from '../shared/referee';

playMatch().then((result) => postMessage(result));
