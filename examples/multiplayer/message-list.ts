import { defineMessages } from 'boo-messenger';
import * as classes from './messages.js';

/** The page is minified, and this list keeps the names of its classes. */
export const messages = defineMessages(classes);
