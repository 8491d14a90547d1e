import { Message } from 'boo-messenger';

export abstract class BallMessage extends Message {}
