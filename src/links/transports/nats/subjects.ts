import type { Rule } from '../../../core/checks.js';
import { MessengerError } from '../../../core/index.js';
import { isWithin } from '../../link/frames.js';
import type { TransportHost } from '../../link/transport.js';

export const NAME: Rule = {
  expected: 'at most 200 letters, digits, "_" and "-", in parts joined by dots',
  accepts: (value) =>
    typeof value === 'string' && value.length <= 200 && /^[\w-]+(\.[\w-]+)*$/.test(value),
};

/** The subjects under one prefix. A last token of its own lets `Ball.>` match Ball itself too. */
export class Subjects {
  constructor(private readonly prefix: string) {}

  // Runs of one class are usual, and making a string costs more than comparing one.
  readonly of = memoizeLast((type) => this.join(type, '_'));

  /** The subject alone gives the class, so that the server's permissions hold for classes too. */
  readonly typeIn = memoizeLast((subject) => {
    const isOurs = subject.startsWith(`${this.prefix}.`) && subject.endsWith('._');
    return isOurs ? subject.slice(this.prefix.length + 1, -'._'.length) : undefined;
  });

  ofFamily(type: string): string {
    return this.join(type, '>');
  }

  /** Whether the subject is that of a class in one of these families. */
  isOf(subject: string, families: readonly string[]): boolean {
    const type = this.typeIn(subject);
    return type !== undefined && families.some((family) => isWithin(type, family));
  }

  private join(type: string, last: string): string {
    return type === '' ? `${this.prefix}.${last}` : `${this.prefix}.${type}.${last}`;
  }
}

function memoizeLast<T>(compute: (text: string) => T): (text: string) => T {
  let last: { text: string; result: T } | undefined;
  return (text) => {
    if (last?.text !== text) last = { text, result: compute(text) };
    return last.result;
  };
}

/** For processes that share the work. `option` names the option that makes them share it. */
export function checkOneWay({ incoming, outgoing }: TransportHost, option: string): void {
  const both = incoming.find((a) => outgoing.some((b) => isWithin(a, b) || isWithin(b, a)));
  if (both === undefined) return;
  throw new MessengerError(
    'BAD_OPTION',
    `With "${option}", ${both || 'Message'} cannot go both in and out: its sender would handle it, and so might another member. Separate "incoming" from "outgoing".`,
  );
}
