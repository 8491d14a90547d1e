// A service with logging, a timeout, a retry and a cache, none of which its responder knows about.
import { setTimeout as sleep } from 'node:timers/promises';
import { Messenger, MessengerError, RequestMessage, responds } from 'boo-messenger';

class GetPrice extends RequestMessage<Promise<number>> {
  constructor(readonly item: string) {
    super();
  }
}

class Warehouse {
  private calls = 0;

  @responds(GetPrice)
  async price({ item }: GetPrice): Promise<number> {
    console.log(`  the warehouse looks up ${item}`);
    if (++this.calls === 1) throw new Error('The line is busy.');
    if (item === 'goalpost') await sleep(1000);
    return item.length * 5;
  }
}

const messenger = new Messenger({ onError: (error) => console.error(error) });
messenger.listen(new Warehouse());

// Middleware watches.
messenger.use(GetPrice, async ({ item }, next, { via }) => {
  console.log(`${via}: ${item}`);
  await next();
});

// Interceptors answer. The oldest is outermost, so the cache is asked before any retry.
const cache = new Map<string, number>();
messenger.intercept(GetPrice, async ({ item }, next) => {
  const price = cache.get(item) ?? (await next());
  cache.set(item, price);
  return price;
});
messenger.intercept(GetPrice, (_, next) => next().catch(() => sleep(10).then(next)));

async function main(): Promise<void> {
  for (const item of ['ball', 'ball', 'goalpost']) {
    try {
      const price = await messenger.requestAsync(new GetPrice(item), { timeout: 500 });
      console.log(`  it costs ${price}`);
    } catch (error) {
      if (!(error instanceof MessengerError)) throw error;
      console.log(`  ${error.code}`);
    }
  }
}

void main();
