// One row, in a process of its own, so that no other row's garbage or compiled code is in it.
import { rows } from './rows.mjs';

const [word, title] = process.argv.slice(2);
process.stdout.write(await rows[word][title]());
