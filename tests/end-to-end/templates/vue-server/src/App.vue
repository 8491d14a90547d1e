<script setup lang="ts">
import { handles } from 'boo-messenger';
import { useListener } from 'boo-messenger/vue';
import { reactive } from 'vue';
import KickButton from './KickButton.vue';
import { useMatch } from './match';
import { PlayerMessage } from './messages';

class Crowd {
  cheers = 0;

  @handles(PlayerMessage)
  cheer() {
    this.cheers++;
  }
}

const crowd = useListener(reactive(new Crowd()));
const match = useMatch();
</script>

<template>
  <KickButton />
  <p>Last: {{ match.lastKick?.player }}. Kicks: {{ match.kicks }}. Cheers: {{ crowd.cheers }}</p>
</template>
