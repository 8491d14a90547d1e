import { findOrphans } from 'boo-messenger/devtools';
import { classNamed, setUp } from '../../support/fixtures.js';

test('a misspelt method gets its suggestion though the class has an anonymous ancestor', () => {
  const { messenger } = setUp();
  const listener = { onMsgGaol() {} };
  messenger.listen(listener);
  expect(findOrphans(messenger, classNamed('Goal', classNamed('')))).toEqual([
    { listener, method: 'onMsgGaol', suggestion: 'onMsgGoal' },
  ]);
});
