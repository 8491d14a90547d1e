import { booMessenger } from 'boo-messenger/vite';

export default { plugins: [booMessenger()] };
