import { oneLine } from './labels.js';
import type { TraceEntry } from './trace-entry.js';
import { errorText, linesOf, notesOnHandler, notesOnSend, withNotes } from './tree.js';

/** Anything that Mermaid could read as syntax or markup becomes one of its `#code;` entities. */
function escape(text: string): string {
  const entity = (character: string): string => `#${character.codePointAt(0)};`;
  return oneLine(text).replace(/^ | $|[^\p{L}\p{N} .,()]/gu, entity);
}

export function toMermaid(entries: readonly TraceEntry[]): string {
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
  const head = [...participants].map(
    ([name, id]) => `participant ${id} as ${escape(name ?? 'App')}`,
  );
  return ['sequenceDiagram', ...head, ...body].join('\n  ');
}
