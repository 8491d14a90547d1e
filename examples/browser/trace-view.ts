import type { Trace } from 'boo-messenger/devtools';
import { byId, element } from './page.js';

/** Shows a trace's text, with sends in colour and the newest at the bottom. */
export function drawTrace(record: Trace): void {
  const lines = record
    .toText()
    .split('\n')
    .map((text) => {
      const [, words = '', time = ''] = /^(.*?)( [\d.]+ ms)?$/.exec(text)!;
      const line = element('div', words, element('small', time));
      line.classList.toggle('send', !/^ *->/.test(text));
      line.classList.toggle('root', !text.startsWith(' '));
      return line;
    });
  const box = byId('trace');
  // Somebody who has scrolled up is reading, and is left where they are.
  const following = box.scrollTop + box.clientHeight > box.scrollHeight - 30;
  box.replaceChildren(...lines);
  if (following) box.scrollTop = box.scrollHeight;
}
