// A trace for people to read: as an indented tree, or as a Mermaid diagram.
import { describeValue } from '../../core/checks.js';
import { joinNames } from '../../core/routing/view.js';
import type { TraceEntry, TraceHandler } from './trace.js';

/** One line of a trace in reading order: a send, or one of its handlers. */
export interface Line {
  readonly depth: number;
  readonly entry: TraceEntry;
  readonly handler?: TraceHandler;
  /** The handler that made the send, if it is still in the trace. */
  readonly sender: TraceHandler | undefined;
}

/** Each send, then each of its handlers followed by what that handler caused. */
function linesOf(entries: readonly TraceEntry[]): Line[] {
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

function errorText(error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  return typeof message === 'string'
    ? `${String(name ?? 'Error')}: ${message}`
    : describeValue(error);
}

/** What is worth saying about a send, and about a handler, beyond that it happened. */
function notesOnSend({ via, cause }: TraceEntry): string[] {
  return [...(via === 'send' ? [] : [via]), ...(cause?.queued ? ['queued'] : [])];
}

function notesOnHandler({ scheduled, outcome }: TraceHandler): string[] {
  const unusual = outcome !== 'ran' && outcome !== 'failed';
  return [...(scheduled ? ['scheduled'] : []), ...(unusual ? [outcome] : [])];
}

const withNotes = (text: string, notes: readonly string[]): string =>
  notes.length ? `${text} (${notes.join(', ')})` : text;

/** Keeps a name on one line: control characters are written as their escapes. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A loop that posts itself each frame would otherwise walk off the side of the page. */
const MAX_INDENT = 40;

export function toText(entries: readonly TraceEntry[]): string {
  return linesOf(entries)
    .map(({ depth, entry, handler }) => {
      const text = handler ? handlerText(handler) : sendText(entry);
      return '  '.repeat(Math.min(depth, MAX_INDENT)) + oneLine(text);
    })
    .join('\n');
}

const time = (duration: number): string => `${duration.toFixed(2)} ms`;
const threw = (error: unknown): string => ` threw ${errorText(error)}`;

function sendText(entry: TraceEntry): string {
  const notes = [...notesOnSend(entry), ...(entry.handlers.length ? [] : ['no handler'])];
  return `${withNotes(entry.name, notes)} ${time(entry.duration)}${entry.errors.map(threw).join('')}`;
}

function handlerText(handler: TraceHandler): string {
  const { listener, method, outcome, duration, error } = handler;
  const text = `-> ${withNotes(joinNames(listener, method), notesOnHandler(handler))}`;
  if (outcome === 'waiting' || outcome === 'dropped') return text;
  return `${text} ${time(duration)}${outcome === 'failed' ? threw(error) : ''}`;
}

/** Anything that Mermaid could read as syntax or markup becomes one of its `#code;` entities. */
function escape(text: string): string {
  const entity = (character: string): string => `#${character.codePointAt(0)};`;
  return oneLine(text).replace(/^ | $|[^\p{L}\p{N} .,()]/gu, entity);
}

/** Mermaid draws nothing of a longer text. */
const MOST_CHARACTERS = 50_000;

/** As many of the newest sends as Mermaid will draw. */
export function toMermaid(entries: readonly TraceEntry[]): string {
  let kept = entries.length;
  let diagram = diagramOf(entries, 0);
  while (diagram.length > MOST_CHARACTERS) {
    kept = Math.min(kept - 1, Math.floor((kept * MOST_CHARACTERS) / diagram.length));
    const leftOut = entries.length - kept;
    diagram = diagramOf(entries.slice(leftOut), leftOut);
  }
  return diagram;
}

function diagramOf(entries: readonly TraceEntry[], leftOut: number): string {
  // Ids are ours, so no name can be a keyword. `p0` stands for code outside any handler.
  const participants = new Map<string | undefined, string>([[undefined, 'p0']]);
  const idOf = (name: string | undefined): string =>
    participants.get(name) ?? participants.set(name, `p${participants.size}`).get(name)!;
  const note = (id: string, text: string): string => `Note over ${id}: ${escape(text)}`;

  const body = linesOf(entries).flatMap(({ entry, handler, sender }) => {
    const from = idOf(sender?.listener);
    if (!handler) {
      const lonely = entry.handlers.length ? [] : [withNotes(entry.name, ['no handler'])];
      return [...lonely, ...entry.errors.map(errorText)].map((text) => note(from, text));
    }
    const to = idOf(handler.listener);
    const failed = handler.outcome === 'failed';
    const line = handler.scheduled || entry.cause?.queued ? '--' : '-';
    const label = withNotes(entry.name, [...notesOnSend(entry), ...notesOnHandler(handler)]);
    const arrow = `${from}${line}${failed ? 'x' : '>>'}${to}: ${escape(label)}`;
    return failed ? [arrow, note(to, errorText(handler.error))] : [arrow];
  });
  const head = Array.from(participants).map(
    ([name, id]) => `participant ${id} as ${escape(name ?? 'App')}`,
  );
  if (leftOut > 0) head.push(note('p0', `${leftOut} earlier sends are left out`));
  return ['sequenceDiagram', ...head, ...body].join('\n  ');
}
