import { Messenger } from 'boo-messenger';
import { bus, Saved } from '../messages';
import { Client } from './client';
import { Echo, Said } from './echo';

export const dynamic = 'force-dynamic';

async function save() {
  'use server';
  bus.send(new Saved('action'));
}

export default function Page() {
  const heard: string[] = [];
  const messenger = new Messenger();
  messenger.listen(new Echo((text) => heard.push(text)));
  messenger.send(new Said('server'));
  return (
    <form action={save}>
      <p id="server">{heard}</p>
      <Client />
      <button>Save</button>
    </form>
  );
}
