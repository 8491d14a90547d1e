import { readOptions, TYPES } from '../../core/checks.js';
import {
  fullHandlerName,
  handlerOf,
  readClasses,
  type SendObserver,
  type Step,
  type Task,
} from '../../core/extension.js';
import type { MessageFamilies, Messenger, Subscription } from '../../core/index.js';
import { Watchers } from '../watchers.js';

/** The options of `profile`. */
export interface ProfileOptions {
  /** The families that are shown. Default: all. */
  types?: MessageFamilies | undefined;
}

const TRACK = 'boo-messenger';

/** Chrome's form of it. Other engines ignore all but the label, and some have none. */
type TimeStamp = (
  label: string,
  start: number,
  end: number,
  track: string,
  group: undefined,
  color: Color,
) => void;

/** From the palette of Chrome's panel. */
type Color = 'primary' | 'secondary-light' | 'error';

const profilers = new Watchers<typeof timeSend>((time, { info }) => time?.(info.label));

/**
 * Shows each send and handler, those of channels too, on a track in Chrome's performance panel.
 * It changes no behaviour.
 */
export function profile(messenger: Messenger, options?: ProfileOptions): Subscription {
  const { types } = readOptions('profile', { types: TYPES }, options);
  return profilers.add(messenger, types && readClasses(types), timeSend);
}

function timeSend(name: string): SendObserver {
  return {
    aroundSend: (task) => timed(task, 'secondary-light', () => `send ${name}`),
    aroundResume: (task) => timed(task, 'secondary-light', () => `send ${name}, continued`),
    aroundHandler: (step, task) => timed(task, 'primary', () => labelOf(step, name)),
  };
}

/** With the message's name, since a scheduled handler has no send above it. */
function labelOf(step: Step, name: string): string | undefined {
  const subscriber = handlerOf(step);
  return subscriber && `${fullHandlerName(subscriber, step.method)} (${name})`;
}

/** Only until it returns: what waits for a promise takes none of the frame's time. */
function timed(task: Task, usualColor: Color, readLabel: () => string | undefined): Task {
  return () => {
    const label = readLabel();
    const start = performance.now();
    let color = usualColor;
    try {
      return task();
    } catch (error) {
      color = 'error';
      throw error;
    } finally {
      if (label !== undefined) draw(label, start, color);
    }
  };
}

function draw(label: string, start: number, color: Color): void {
  const chrome = console as { timeStamp?: TimeStamp };
  chrome.timeStamp?.(label, start, performance.now(), TRACK, undefined, color);
}
