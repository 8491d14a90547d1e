import { describeValue } from '../../core/checks.js';
import type { TraceEntry, TraceHandler } from './trace-entry.js';

/** One line of a trace in reading order: a send, or one of its handlers. */
export interface Line {
  readonly depth: number;
  readonly entry: TraceEntry;
  readonly handler?: TraceHandler;
  /** The handler that made the send, if it is still in the trace. */
  readonly sender: TraceHandler | undefined;
}

/** Each send, then each of its handlers followed by what that handler caused. */
export function linesOf(entries: readonly TraceEntry[]): Line[] {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const children = new Map<object | undefined, TraceEntry[]>();
  for (const entry of entries) {
    const parent = entry.cause && byId.get(entry.cause.id);
    const key = parent?.handlers[entry.cause!.handler ?? -1] ?? parent;
    if (!children.has(key)) children.set(key, []);
    children.get(key)!.push(entry);
  }
  const sends = (key: object | undefined, depth: number, sender?: TraceHandler): Line[] =>
    (children.get(key) ?? []).map((entry) => ({ depth, entry, sender }));

  // A stack, because a chain of queued causes can be as long as the trace.
  const lines: Line[] = [];
  const stack = sends(undefined, 0).reverse();
  for (let line = stack.pop(); line; line = stack.pop()) {
    lines.push(line);
    const { depth, entry, handler, sender } = line;
    const below = handler
      ? sends(handler, depth + 1, handler)
      : [
          ...entry.handlers.map((handler) => ({ depth: depth + 1, entry, handler, sender })),
          ...sends(entry, depth + 1),
        ];
    for (const each of below.reverse()) stack.push(each);
  }
  return lines;
}

export function errorText(error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  return typeof message === 'string'
    ? `${String(name ?? 'Error')}: ${message}`
    : describeValue(error);
}

/** What is worth saying about a send, and about a handler, beyond that it happened. */
export function notesOnSend({ via, cause }: TraceEntry): string[] {
  return [...(via === 'send' ? [] : [via]), ...(cause?.queued ? ['queued'] : [])];
}

export function notesOnHandler({ scheduled, outcome }: TraceHandler): string[] {
  const unusual = outcome !== 'ran' && outcome !== 'failed';
  return [...(scheduled ? ['scheduled'] : []), ...(unusual ? [outcome] : [])];
}

export const withNotes = (text: string, notes: readonly string[]): string =>
  notes.length ? `${text} (${notes.join(', ')})` : text;

/** Keeps a name on one line: control characters are written as their escapes. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
