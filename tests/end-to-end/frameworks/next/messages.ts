// What a new user writes. The test builds again with shared-messages.ts in its place.
import { Message } from 'boo-messenger';

export { handles, hermes as bus } from 'boo-messenger';

export class Saved extends Message {
  constructor(readonly by: string) {
    super();
  }
}
