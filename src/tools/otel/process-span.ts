// The span of one handler or responder, which ends when its promise does. A look at a promise marks
// it as handled, which must hide no error.
import { type Attributes, type Context, type Link, type Span, SpanKind } from '@opentelemetry/api';
import {
  hasOwn,
  isObject,
  isPlainObject,
  isPromise,
  isThenable,
  tagOf,
} from '../../core/checks.js';
import {
  type Core,
  fullHandlerName,
  isResponder,
  type ObservedSend,
  type Step,
  type Subscriber,
} from '../../core/extension.js';
import { follow } from '../../extras/running-handlers.js';
import { inContext, withSpan } from './context.js';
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

type End = (failure?: Failure) => void;

/** Ends the span now, or when the handler's promise does. Returns what takes the result's place. */
export function endWithResult(span: ProcessSpan, result: unknown): unknown {
  const end: End = (failure) => span.end(failure);
  if (isNativePromise(result)) {
    const followed = follow(result, end);
    if (mayGoUnhandled(span)) return followed;
    // Whoever gets the handler's own promise deals with its rejection.
    followed.catch(() => {});
    return result;
  }
  // Any other thenable may be lazy, as a query builder is.
  if (isAboutToBeAwaited(span.parts.send) && isThenable(result))
    return followThenable(result, span.context, end);
  end();
  return result;
}

/** A thenable again, so that it is started at the same moment as it would have been. */
function followThenable(thenable: PromiseLike<unknown>, context: Context, end: End): unknown {
  return {
    then(resolve: (value: unknown) => void, reject: (error: unknown) => void): void {
      const succeed = (value: unknown): void => {
        end();
        resolve(value);
      };
      const fail = (error: unknown): void => {
        end({ error });
        reject(error);
      };
      try {
        inContext(context, () => thenable.then(succeed, fail))();
      } catch (error) {
        fail(error);
      }
    },
  };
}

/** Whether the result goes to nobody but the library, which awaits it. */
function isAboutToBeAwaited({ via, interceptors }: ObservedSend): boolean {
  return via === 'sendAsync' || (via === 'requestAsync' && interceptors.length === 0);
}

/** Of any realm, but of no subclass. It reads no property of another object, which may be a strict proxy. */
function isNativePromise(value: unknown): value is Promise<unknown> {
  const prototype: unknown = isObject(value) && Object.getPrototypeOf(value);
  return isPlainObject(prototype) && isPromise(prototype) && !hasOwn(value as object, 'then');
}

/** If so, a promise of ours takes its place, and is the unhandled rejection that it would have been. */
function mayGoUnhandled(span: ProcessSpan): boolean {
  const { core, send } = span.parts;
  if (isAboutToBeAwaited(send)) return false;
  if (!isResponder(span.step)) return core.settings.onError === undefined;
  // A plain function may return a promise that it keeps, and its caller must get that very one.
  return isAsyncFunction(span);
}

function isAsyncFunction({ step: { method }, subscriber: { target } }: ProcessSpan): boolean {
  const handler: unknown = method
    ? (method.read?.(target) ?? Reflect.get(target, method.key))
    : target;
  return tagOf(handler) === '[object AsyncFunction]';
}
