// The package as the behaviour suite sees it in the jit runs: every route is compiled at once.
import { hermes, Messenger as Ordinary } from '../../src/entries/index.js';
import { jit } from '../../src/entries/jit.js';

export * from '../../src/entries/index.js';

export class Messenger extends Ordinary {
  constructor(options?) {
    super(options);
    jit(this, { threshold: 0 });
  }
}

jit(hermes, { threshold: 0 });
