// Compiled, never run.
import { Message, Messenger } from 'boo-messenger';
import * as react from 'boo-messenger/react';
import * as vue from 'boo-messenger/vue';
import { ref } from 'vue';

class Kick extends Message {
  readonly player = 'Ada';
}
class Goal extends Message {
  readonly team = 'Reds';
}

react.useMessage(Kick, ({ player }) => player.length, { messenger: new Messenger(), once: true });
// @ts-expect-error a Kick has no team
react.useMessage(Kick, ({ team }) => team);
export const player: string | undefined = react.useLatest(Kick)?.player;
// @ts-expect-error there may be none yet
export const kick: Kick = react.useLatest(Kick);

vue.useMessage(ref(Kick), ({ player }) => player.length);
vue.useMessage(
  () => [Kick, Goal],
  (message) => message instanceof Goal && message.team,
);
// @ts-expect-error a Kick has no team
vue.useMessage(Kick, ({ team }) => team);
export const team: string | undefined = vue.useLatest(Goal).value?.team;
// @ts-expect-error the ref is read-only
vue.useLatest(Goal).value = new Goal();
