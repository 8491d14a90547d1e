import { TestMessenger } from 'boo-messenger/testing';
import { Logged, LogService } from './log-service.js';

test('writes warnings and worse, once the scheduler runs', () => {
  const messenger = new TestMessenger();
  const lines: string[] = [];
  new LogService(messenger, 'warning', (line) => lines.push(line));

  messenger.send(new Logged('info', 'Started'));
  messenger.send(new Logged('error', 'Disk full'));
  expect(lines).toEqual([]);

  messenger.flush();
  expect(lines).toEqual(['[error] Disk full']);
  expect(messenger.sent(Logged)).toHaveLength(2);
});
