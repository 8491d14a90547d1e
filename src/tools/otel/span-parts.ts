import type { Attributes, Link } from '@opentelemetry/api';
import { isObject } from '../../core/checks.js';
import type { Core, ObservedSend } from '../../core/extension.js';
import type { Telemetry } from './telemetry.js';

/** What all the spans of one send have in common. */
export interface SpanParts {
  readonly core: Core;
  readonly telemetry: Telemetry;
  readonly send: ObservedSend;
  readonly attributes: Attributes;
  readonly linksToSend: Link[];
  readonly recorded: RecordedErrors;
}

/** The errors that are on a span already. It keeps no object, since middleware may retry for ever. */
export class RecordedErrors {
  private objects: WeakSet<object> | undefined = undefined;
  private others: Set<unknown> | undefined = undefined;

  add(error: unknown): void {
    if (isObject(error)) (this.objects ??= new WeakSet()).add(error);
    else (this.others ??= new Set()).add(error);
  }

  has(error: unknown): boolean {
    return (isObject(error) ? this.objects?.has(error) : this.others?.has(error)) ?? false;
  }
}
