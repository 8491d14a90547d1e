// The worker, in a process of its own. It fails at its first attempt at each order.
import { setTimeout as sleep } from 'node:timers/promises';
import { context } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { connect } from '@nats-io/transport-node';
import { hermes, type Listener } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { deliveryOf, jetStreamTransport } from 'boo-messenger/jetstream';
import { instrument } from 'boo-messenger/otel';
import { messages, OrderPaid, OrderShipped } from './messages.js';
import { tracerProviderFor } from './telemetry.js';

class Packer implements Listener<Packer, typeof messages> {
  async onMsgOrderPaid(order: OrderPaid): Promise<void> {
    await sleep(20);
    if (deliveryOf(order)?.attempt === 1) throw new Error('The label printer is jammed.');
    await hermes.sendAsync(new OrderShipped(order.item));
  }
}

async function main(servers: string, collector: string): Promise<void> {
  // By this the trace outlives a handler's awaits.
  context.setGlobalContextManager(new AsyncLocalStorageContextManager());
  instrument(hermes, { tracerProvider: tracerProviderFor('warehouse', collector) });
  // The trace shows the error, so this example does not log it as well.
  hermes.configure({ onError() {} });
  hermes.listen(new Packer());
  const transport = jetStreamTransport(await connect({ servers }), {
    consumer: 'warehouse',
    retryDelay: 100,
  });
  await bridge(hermes, transport, { types: messages, incoming: OrderPaid, outgoing: OrderShipped })
    .ready;
}

process.on('disconnect', () => process.exit());
void main(process.argv[2]!, process.argv[3]!);
