export { useMessage, useListener, useLatest } from '../frameworks/vue/composables.js';
export { messengerPlugin, provideMessenger, useMessenger } from '../frameworks/vue/providing.js';
export type { MessengerChoice } from '../frameworks/messenger-choice.js';
