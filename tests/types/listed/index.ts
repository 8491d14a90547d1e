import { defineMessages } from 'boo-messenger';
import * as ball from './ball.js';
import * as unusual from './unusual.js';

export * from './ball.js';
export * from './unusual.js';
export { ball, unusual };

export const messages = defineMessages({ ...ball, ...unusual });
export const ballMessages = defineMessages(ball);
export const unusualMessages = defineMessages(unusual);
