import { joinNames } from '../../core/routing/view.js';
import type { TraceEntry, TraceHandler } from './trace-entry.js';
import { errorText, linesOf, notesOnHandler, notesOnSend, oneLine, withNotes } from './tree.js';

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
