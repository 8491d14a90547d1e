import { playMatch } from './referee';

playMatch().then(console.log, (error) => console.log(String(error)));
