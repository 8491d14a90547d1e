<script setup lang="ts">
import { handles } from 'boo-messenger';
import { useLatest, useListener } from 'boo-messenger/vue';
import { reactive } from 'vue';
import { BallKicked, BallMessage } from '../common/messages';

class Crowd {
  cheers = 0;
  gasps = 0;
  onMsgBallKicked() {
    this.cheers++;
  }
  @handles(BallMessage) gasp() {
    this.gasps++;
  }
}

const crowd = useListener(reactive(new Crowd()));
const kick = useLatest(BallKicked);
</script>

<template>
  <p>{{ kick?.player }} {{ crowd.cheers }} {{ crowd.gasps }}</p>
</template>
