import { setTimeout } from 'node:timers/promises';
import { Test } from '@nestjs/testing';
import { Messenger } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';
import { TestMessenger } from 'boo-messenger/testing';
import { Ordered } from '../messages';
import { ShopModule, Waiter } from './shop.module';

test('a request-scoped provider sends on a TestMessenger, where the listeners are', async () => {
  const errors: unknown[] = [];
  const messenger = new TestMessenger({ onError: (error) => errors.push(error) });
  const module = await Test.createTestingModule({ imports: [ShopModule] })
    .overrideProvider(Messenger)
    .useValue(messenger)
    .compile();
  await module.init();

  const waiter = await module.resolve(Waiter);
  expect(await waiter.take('soup')).toEqual(['soup']);
  await module.close();
  expect(messenger.sent(Ordered)).toEqual([new Ordered('soup')]);
  expect(errors).toEqual([new Error('The mail server is down')]);
});

test('one without an onError is waited for, and throws to its sender', async () => {
  const messenger = new TestMessenger();
  const module = await Test.createTestingModule({ imports: [MessengerModule.forRoot()] })
    .overrideProvider(Messenger)
    .useValue(messenger)
    .compile();
  await module.init();

  let hasEnded = false;
  messenger.on(Ordered, async () => {
    await setTimeout(50);
    hasEnded = true;
  });
  messenger.on(Ordered, () => {
    throw new Error('No soup');
  });
  expect(() => messenger.send(new Ordered('soup'))).toThrow('No soup');
  await module.close();
  expect(hasEnded).toBe(true);
});
