import * as boo from 'boo-messenger';

function create() {
  class Saved extends boo.Message {
    constructor(readonly by: string) {
      super();
    }
  }
  return { bus: boo.hermes, handles: boo.handles, Saved };
}

const shared = globalThis as { messages?: ReturnType<typeof create> };
export const { bus, handles, Saved } = (shared.messages ??= create());
