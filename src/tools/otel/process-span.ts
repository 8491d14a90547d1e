// The span of one handler or responder.

import { type Attributes, type Context, type Link, type Span, SpanKind } from '@opentelemetry/api';
import { isObject } from '../../core/checks.js';
import {
  type Core,
  fullHandlerName,
  type ObservedSend,
  type Step,
  type Subscriber,
} from '../../core/extension.js';
import { withSpan } from './context.js';
import { HANDLER, merge, operationAttributes } from './conventions.js';
import type { Failure, Telemetry } from './telemetry.js';

export class ProcessSpan {
  /** For the handler to run in. */
  readonly context: Context;
  private readonly span: Span | undefined;
  /** Those that metrics may have. */
  private readonly bounded: Attributes;
  private readonly start: number;

  constructor(
    readonly parts: SpanParts,
    readonly step: Step,
    readonly subscriber: Subscriber,
    parent: Context,
  ) {
    const { telemetry, send, attributes, linksToSend } = parts;
    const { label } = send.info;
    this.bounded = operationAttributes('process', label);
    this.bounded[HANDLER] = fullHandlerName(subscriber, step.method);
    const options = {
      kind: SpanKind.CONSUMER,
      attributes: merge(attributes, this.bounded),
      links: linksToSend,
    };
    this.span = telemetry.start(`process ${label}`, options, parent);
    this.context = withSpan(parent, this.span);
    this.start = performance.now();
  }

  end(failure: Failure | undefined): void {
    const { telemetry, recorded } = this.parts;
    if (failure !== undefined) {
      recorded.add(failure.error);
      telemetry.recordException(this.span, failure.error);
    }
    telemetry.measure('process', this.bounded, failure, this.start);
    telemetry.end(this.span, failure);
  }
}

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
