import type { TraceEntry } from './trace-entry.js';
import { errorText, linesOf, notesOnHandler, notesOnSend, oneLine, withNotes } from './tree.js';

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
