import { defineMessages } from 'boo-messenger';
import * as ball from './ball.js';
import * as gamePaused from './game-paused.js';
import * as text from './text.js';

export * from './ball.js';
export * from './game-paused.js';
export * from './text.js';

/** Listeners are checked against this list, and it keeps the names in a minified build. */
export const messages = defineMessages({ ...ball, ...gamePaused, ...text });
