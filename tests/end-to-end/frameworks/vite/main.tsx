import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createApp } from 'vue';
import { Board } from './Board';
import Crowd from './Crowd.vue';

createRoot(document.querySelector('#react')).render(
  <StrictMode>
    <Board />
  </StrictMode>,
);
createApp(Crowd).mount('#vue');

const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }) => (document.title = data);
