export type {
  MessengerModuleAsyncOptions,
  MessengerModuleOptions,
} from '../frameworks/nest/options.js';
export { MessengerModule } from '../frameworks/nest/messenger-module.js';
