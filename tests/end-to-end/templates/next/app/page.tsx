import { Saved } from '@/messages';
import { messenger } from '@/messenger';
import { Messenger } from 'boo-messenger';
import { Editor } from './editor';
import { Echo } from './echo';

async function save() {
  'use server';
  messenger.send(new Saved('action'));
}

export default function Page() {
  const heard: string[] = [];
  const local = new Messenger();
  local.listen(new Echo((title) => heard.push(title)));
  local.send(new Saved('server'));
  return (
    <>
      <p id="server">{heard}</p>
      <Editor />
      <form action={save}>
        <button>Publish</button>
      </form>
    </>
  );
}
