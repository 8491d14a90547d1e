export { booMessenger, type VitePlugin } from '../tools/vite/plugin.js';
