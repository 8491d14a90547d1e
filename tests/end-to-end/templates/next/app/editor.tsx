'use client';
import { Saved } from '@/messages';
import { useLatest, useListener, useMessage } from 'boo-messenger/react';
import { useEffect, useState } from 'react';
import { Drafted, Echo } from './echo';

export function Editor() {
  const [isHydrated, setHydrated] = useState(false);
  useEffect(() => setHydrated(true), []);
  useMessage(Saved, ({ title }) => console.log(`heard by useMessage: ${title}`));
  useListener({ onMsgSaved: ({ title }: Saved) => console.log(`heard by name: ${title}`) });
  useListener(new Echo((title) => console.log(`heard by decorator: ${title}`)));
  // It shows when an edit to either class has reached the browser.
  const examples: string[] = [];
  new Echo((title) => examples.push(title)).echo(new Saved('example'));
  return (
    <>
      <p id="latest">{useLatest(Saved)?.title ?? 'nothing'}</p>
      <p id="example">{examples}</p>
      <button disabled={!isHydrated} onClick={() => new Drafted('draft')}>
        Draft
      </button>
    </>
  );
}
