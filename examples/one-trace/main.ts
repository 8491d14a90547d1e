// The page.
import { hermes, type Listener } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { profile } from 'boo-messenger/devtools';
import { instrument } from 'boo-messenger/otel';
import { webSocketTransport } from 'boo-messenger/websocket';
import { messages, OrderPlaced, type OrderShipped } from './messages.js';
import { tracerProviderFor } from './telemetry.js';

instrument(hermes, { tracerProvider: tracerProviderFor('page', '/spans') });
profile(hermes);

class StatusLine implements Listener<StatusLine, typeof messages> {
  private readonly element = document.querySelector('output')!;

  onMsgOrderPlaced({ item }: OrderPlaced): void {
    this.element.textContent = `You have ordered a ${item}.`;
  }

  onMsgOrderShipped({ item }: OrderShipped): void {
    this.element.textContent = `Your ${item} is on its way.`;
  }
}

hermes.listen(new StatusLine());
const socket = new WebSocket(`ws://${location.host}/`);
bridge(hermes, webSocketTransport(socket), { types: messages, outgoing: OrderPlaced });

const button = document.querySelector('button')!;
button.addEventListener('click', () => OrderPlaced.send('ball'));
if (location.search === '?click') button.click();
