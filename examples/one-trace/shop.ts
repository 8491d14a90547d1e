// The server, between the page's WebSocket and JetStream.
import type { Server } from 'node:http';
import type { NatsConnection } from '@nats-io/transport-node';
import { type Listener, Messenger } from 'boo-messenger';
import { bridge, type Link } from 'boo-messenger/bridge';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import { instrument } from 'boo-messenger/otel';
import { serveClient } from 'boo-messenger/websocket';
import { WebSocketServer } from 'ws';
import { messages, OrderPaid, OrderPlaced, OrderShipped } from './messages.js';
import { tracerProviderFor } from './telemetry.js';

class Till implements Listener<Till, typeof messages> {
  readonly sold: string[] = [];

  constructor(private readonly messenger: Messenger) {}

  async onMsgOrderPlaced({ item }: OrderPlaced): Promise<void> {
    await this.messenger.sendAsync(new OrderPaid(item));
  }

  onMsgOrderShipped({ item }: OrderShipped): void {
    this.sold.push(item);
  }
}

export function openShop(server: Server, nats: NatsConnection, collector: string): Link {
  const messenger = new Messenger();
  instrument(messenger, { tracerProvider: tracerProviderFor('shop', collector) });
  messenger.listen(new Till(messenger));
  new WebSocketServer({ server }).on('connection', (socket) => {
    // Only our own page comes here. An untrusted client's trace would only be linked to.
    const options = {
      types: messages,
      incoming: OrderPlaced,
      outgoing: OrderShipped,
      trustTrace: true,
    };
    serveClient(messenger, socket, options);
  });
  const transport = jetStreamTransport(nats, { consumer: 'shop' });
  return bridge(messenger, transport, {
    types: messages,
    incoming: OrderShipped,
    outgoing: OrderPaid,
  });
}
