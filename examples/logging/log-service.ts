import { Message, type Messenger, type Scheduler } from 'boo-messenger';

const SEVERITIES = ['debug', 'info', 'warning', 'error'] as const;
export type Severity = (typeof SEVERITIES)[number];

export class Logged extends Message {
  constructor(
    readonly severity: Severity,
    readonly text: string,
  ) {
    super();
  }
}

const whenIdle: Scheduler = (task) => setTimeout(task);

/** Writes what is severe enough, later, so that logging never slows the sender. */
export class LogService {
  constructor(messenger: Messenger, least: Severity, write: (line: string) => void) {
    messenger.on(Logged, ({ severity, text }) => write(`[${severity}] ${text}`), {
      filter: ({ severity }) => SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(least),
      scheduler: whenIdle,
    });
  }
}
