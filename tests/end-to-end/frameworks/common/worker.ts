import { playMatch } from './referee';

export default { test: async () => console.log(await playMatch()) };
