import react from '@vitejs/plugin-react';
import vue from '@vitejs/plugin-vue';
import { booMessenger } from 'boo-messenger/vite';

export default { plugins: [booMessenger(), react(), vue()], build: { sourcemap: true } };
