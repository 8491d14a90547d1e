<script setup lang="ts">
import { useListener } from 'boo-messenger/vue';
import { ref } from 'vue';

const kicks = ref(0);
useListener({ onMsgBallKicked: () => kicks.value++ });
</script>

<template>
  <p>{{ kicks }}</p>
</template>
