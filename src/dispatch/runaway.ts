import type { ClassInfo } from '../classes/class-info.js';
import { MessengerError } from '../errors/messenger-error.js';

const echoes = new WeakSet<object>();

/** A loop of sends that is being stopped. */
export class Runaway<Guard = unknown> {
  /** It surfaces once, at the outermost send of the loop. */
  readonly error: MessengerError;
  /** What the requests inside the loop throw, having no reply to give. It is never reported. */
  readonly echo: MessengerError;

  /** `guards` are those of the messengers in the loop. */
  constructor(
    readonly guards: readonly Guard[],
    nested: readonly ClassInfo[],
    problem: string,
  ) {
    const text = `${problem}, through ${namesInLoop(nested)}. Break the loop, post one of them to a MessageQueue, or raise maxDepth.`;
    this.error = new MessengerError('MAX_DEPTH', text);
    this.echo = new MessengerError('MAX_DEPTH', text);
    echoes.add(this.echo);
  }
}

export function isRunawayEcho(error: unknown): boolean {
  return echoes.has(error as object);
}

function namesInLoop(nested: readonly ClassInfo[]): string {
  const repeated = nested.filter((info, index) => nested.indexOf(info) < index);
  const loop = new Set(repeated.length > 0 ? repeated : nested);
  return Array.from(loop, (info) => info.label).join(', ');
}
