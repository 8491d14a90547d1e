// The span of one send, or of its arrival over a bridge.
import { type Attributes, type Context, type Span, SpanKind } from '@opentelemetry/api';
import {
  type Core,
  handlerOf,
  type ObservedSend,
  type Step,
  type Task,
} from '../../core/extension.js';
import { partsOf } from '../../core/several-errors.js';
import { inContext, SendScope, withSpan } from './context.js';
import { DEAD_LETTER, merge, operationAttributes } from './conventions.js';
import type { Origin } from './origin.js';
import { endWithResult, ProcessSpan, RecordedErrors, type SpanParts } from './process-span.js';
import type { Failure, Telemetry } from './telemetry.js';

/** The send whose message a bridge or a stream is taking right now. */
let passingOn: SendSpan | undefined;

export function noteFailureToLeave(message: object, error: unknown): void {
  if (passingOn?.isOf(message)) passingOn.onError(error);
}

function passOn(send: SendSpan, context: Context, task: Task): unknown {
  const outer = passingOn;
  passingOn = send;
  try {
    return inContext(context, task)();
  } finally {
    passingOn = outer;
  }
}

export function startSendSpan(
  core: Core,
  telemetry: Telemetry,
  send: ObservedSend,
  origin: Origin,
): SendSpan {
  const { operation, parent, links } = origin;
  const { label } = send.info;
  const attributes = merge(telemetry.attributesOf(send.message), origin.attributes);
  const options = {
    kind: operation === 'send' ? SpanKind.PRODUCER : SpanKind.CONSUMER,
    attributes: merge(attributes, operationAttributes(operation, label)),
    links,
  };
  const span = telemetry.start(`${operation} ${label}`, options, parent);
  const linksToSend = operation === 'send' && span ? [{ context: span.spanContext() }] : links;
  const recorded = new RecordedErrors();
  return new SendSpan({ core, telemetry, send, attributes, linksToSend, recorded }, origin, span);
}

class SendSpan extends SendScope {
  private readonly start = performance.now();
  private failure: Failure | undefined = undefined;
  private hasEnded = false;

  constructor(
    private readonly parts: SpanParts,
    private readonly origin: Origin,
    private readonly span: Span | undefined,
  ) {
    super(withSpan(origin.parent, span));
    origin.attempt?.whenEnded((failure) => {
      if (failure !== undefined) this.onError(failure.error);
      this.end(failure ?? this.failure, failure?.isFinal ? { [DEAD_LETTER]: true } : undefined);
    });
  }

  isOf(message: object): boolean {
    return this.parts.send.message === message;
  }

  override aroundHandler(step: Step, task: Task): Task {
    const parent = this.currentContext();
    return () => {
      const span = this.startProcessSpan(step, parent);
      if (span === undefined) return passOn(this, parent, task);
      try {
        return endWithResult(span, inContext(span.context, task)());
      } catch (error) {
        span.end({ error });
        throw error;
      }
    };
  }

  /** A handler's error is on the handler's span, and fails this one only if the caller gets it. */
  onError(error: unknown): void {
    const { recorded, telemetry } = this.parts;
    if (this.hasEnded || recorded.has(error)) return;
    for (const part of partsOf(error).filter((each) => !recorded.has(each))) {
      recorded.add(part);
      this.failure ??= { error };
      telemetry.recordException(this.span, part);
    }
  }

  onEnd(errors: readonly unknown[]): void {
    // The span of a stored message ends with its attempt.
    if (this.hasEnded || this.origin.attempt !== undefined) return;
    const { cancellation } = this.parts.send;
    const thrown = cancellation?.isCancelled ? [cancellation.reason] : errors;
    for (const error of thrown) this.onError(error);
    this.end(thrown.length > 0 ? { error: thrown[0] } : this.failure);
  }

  private end(failure: Failure | undefined, more?: Attributes): void {
    const { telemetry, send } = this.parts;
    const { operation } = this.origin;
    this.hasEnded = true;
    telemetry.end(this.span, failure, more);
    if (send.via === 'replay') return;
    const attributes = Object.assign(operationAttributes(operation, send.info.label), more);
    telemetry.measure(operation, attributes, failure, this.start);
  }

  private startProcessSpan(step: Step, parent: Context): ProcessSpan | undefined {
    const subscriber = handlerOf(step);
    return subscriber && new ProcessSpan(this.parts, step, subscriber, parent);
  }
}
