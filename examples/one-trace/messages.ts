import { defineMessages, Message } from 'boo-messenger';

export abstract class OrderMessage extends Message {
  constructor(readonly item: string) {
    super();
  }
}

/** From the page to the shop. */
export class OrderPlaced extends OrderMessage {}

/** From the shop to the warehouse. */
export class OrderPaid extends OrderMessage {}

/** From the warehouse, through the shop, to the page. */
export class OrderShipped extends OrderMessage {}

/** The page is minified, and this list keeps the names of its classes. */
export const messages = defineMessages({ OrderMessage, OrderPlaced, OrderPaid, OrderShipped });
