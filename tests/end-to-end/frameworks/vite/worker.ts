import { playMatch } from '../common/referee';

playMatch().then((result) => postMessage(result));
