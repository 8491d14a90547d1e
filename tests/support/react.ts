import { MessengerProvider, useLatest, useMessage } from 'boo-messenger/react';
import { act, createElement as h, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { BallKicked, Whistle } from './fixtures.js';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

const roots = [];
afterEach(() => roots.splice(0).forEach((root) => act(() => root.unmount())));

export const within = (messenger, child) =>
  h(StrictMode, null, h(MessengerProvider, { messenger }, child));

/** A root under StrictMode and a provider. */
export function mount(messenger, child) {
  const element = document.createElement('div');
  const root = createRoot(element);
  roots.push(root);
  const render = (next) => act(() => root.render(within(messenger, next)));
  render(child);
  const send = (message, method = 'send') => act(() => void messenger[method](message));
  return { element, root, render, send, unmount: () => act(() => root.unmount()) };
}

export function Hears({ types = Whistle, handler, options }) {
  useMessage(types, handler, options);
  return null;
}

export const Latest = ({ type = BallKicked }) => useLatest(type)?.player ?? 'nobody';
