import { readOptions, TYPES } from '../../core/checks.js';
import type { MessageFamilies, Messenger, Subscription } from '../../core/index.js';
import {
  dispatcherOf,
  readClasses,
  type SendTrace,
  type Step,
  type Task,
} from '../../core/seam.js';
import { handlerOf } from '../tracing/handler-of.js';
import { fullHandlerName } from '../tracing/labels.js';
import { NO_TRACE } from '../tracing/tracers.js';
import { Watchers } from '../tracing/watchers.js';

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

const profilers = new Watchers<typeof timeSend>((choose) => ({
  begin: ({ info }) => choose(info)?.(info.label) ?? NO_TRACE,
  carry: (task) => task,
}));

/**
 * Shows each send and handler, those of channels too, on a track in Chrome's performance panel.
 * It changes no behaviour.
 */
export function profile(messenger: Messenger, options?: ProfileOptions): Subscription {
  const dispatcher = dispatcherOf(messenger);
  const { types } = readOptions('profile', { types: TYPES }, options);
  return profilers.add(dispatcher, types && readClasses(types), timeSend);
}

function timeSend(name: string): SendTrace {
  return {
    ...NO_TRACE,
    watchSend: (task) => timed(task, 'secondary-light', () => `send ${name}`),
    watchRest: (task) => timed(task, 'secondary-light', () => `send ${name}, continued`),
    watch: (step, task) => timed(task, 'primary', () => labelOf(step, name)),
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
