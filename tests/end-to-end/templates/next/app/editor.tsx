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
  return (
    <>
      <p id="latest">{useLatest(Saved)?.title ?? 'nothing'}</p>
      <p id="example">{new Saved('example').title}</p>
      <button disabled={!isHydrated} onClick={() => new Drafted('draft')}>
        Draft
      </button>
    </>
  );
}
