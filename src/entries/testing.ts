export {
  recordHermes,
  resetHermes,
  TestMessenger,
  type HermesRecord,
} from '../tools/testing/test-messenger.js';
