'use client';
export {
  MessengerProvider,
  useMessenger,
  useMessage,
  useListener,
  useLatest,
} from '../frameworks/react/hooks.js';
export type { MessengerChoice } from '../frameworks/messenger-choice.js';
