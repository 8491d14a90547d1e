import { Message, sendOnCreate } from 'boo-messenger';

@sendOnCreate
export class Started extends Message {}
