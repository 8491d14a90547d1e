import { defineMessages } from 'boo-messenger';
import * as ball from './ball';
import * as match from './match';

export * from './ball';
export * from './match';

export const messages = defineMessages({ ...ball, ...match });
