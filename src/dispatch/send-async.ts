import type { MessageBase } from '../classes/message-types.js';
import { FLAG, readOptions, type Rules, SIGNAL } from '../errors/options.js';
import { asOneError } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import type { Dispatcher } from './dispatcher.js';
import {
  accepts,
  activeSubscriber,
  invoke,
  schedulerOf,
  type TakenMethods,
  taskFor,
} from './invoke.js';
import { type AsyncWork, awaitPipeline, awaitWithin } from './pipeline.js';
import type { SendAsyncOptions } from './public-types.js';
import { Receipt } from './receipt.js';
import { report } from './reporting.js';
import { SendContext } from './send-context.js';
import { resume } from './settling.js';
import { STOP } from './stop.js';
import { noticeOfUnhandled } from './unhandled.js';

const RULES: Rules = { serial: FLAG, signal: SIGNAL };

export function sendAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given?: SendAsyncOptions,
): Promise<boolean> {
  const send = new SendContext(dispatcher, dispatcher.routeOf(message), message, 'sendAsync');
  const options = readOptions('sendAsync', RULES, given);
  return awaitWithin(send, options, deliveryOf(send, options.serial)) as Promise<boolean>;
}

/** As `sendAsync`, but it resolves with the errors that `onError` or middleware has dealt with. */
export async function sendAndCollect(
  dispatcher: Dispatcher,
  message: MessageBase,
): Promise<unknown[]> {
  const send = new SendContext(dispatcher, dispatcher.routeOf(message), message, 'sendAsync');
  send.handlerErrors = [];
  await awaitPipeline(send, deliveryOf(send, false));
  const { runaway } = send.level;
  return runaway === undefined ? send.handlerErrors : [runaway.error];
}

function deliveryOf(send: SendContext, serial: boolean | undefined): AsyncWork {
  return (resolve, reject) => {
    const delivery = new AsyncDelivery(send, resolve, reject);
    if (serial) delivery.runInTurn().catch(reject);
    else delivery.runAtOnce();
  };
}

/** One pass over the handlers, which ends when all of them have. */
class AsyncDelivery {
  private readonly taken: TakenMethods | undefined;
  private handled = false;
  /** By step, so that errors come out in delivery order, however the handlers finish. */
  private readonly failures: unknown[][] = [];

  constructor(
    private readonly send: SendContext,
    private readonly resolve: (handled: boolean) => void,
    private readonly reject: (error: unknown) => void,
  ) {
    this.taken = send.newDelivery().taken;
    // Middleware may be trying again.
    send.handlerErrors?.splice(0);
  }

  /** It counts the handlers that are running, so that the send needs just one promise. */
  runAtOnce(): void {
    const { send } = this;
    let running = 0;
    const countDown = (): void => {
      if (--running === 0) this.finish();
    };
    for (let index = 0; index < send.steps.length && !send.isOver; index++) {
      const listener = send.steps[index]!.subscription.target;
      const result = this.start(index, listener);
      if (this.isStop(index, result)) break;
      if (!isThenable(result)) continue;
      running++;
      Promise.resolve(result).then(countDown, (error) => {
        this.fail(index, listener, error);
        countDown();
      });
    }
    if (running > 0) return;
    running = 1;
    this.tellIfUnhandled(false).then(countDown, this.reject);
  }

  async runInTurn(): Promise<void> {
    const { send } = this;
    for (let index = 0; index < send.steps.length && !send.isOver; index++) {
      const listener = send.steps[index]!.subscription.target;
      let result = resume(send, () => this.start(index, listener));
      if (isThenable(result)) {
        result = await Promise.resolve(result).catch((error) => this.fail(index, listener, error));
      }
      if (this.isStop(index, result)) break;
    }
    await this.tellIfUnhandled(true);
    this.finish();
  }

  /** Runs the handler if it takes the message, and returns what it returned. */
  private start(index: number, listener: object | undefined): unknown {
    const { send } = this;
    const step = send.steps[index]!;
    const subscriber = activeSubscriber(step);
    if (subscriber === undefined || isResponder(step)) return undefined;
    try {
      if (!accepts(step, subscriber, send.message, this.taken)) return undefined;
      this.handled = true;
      if (schedulerOf(step) !== undefined) return schedule(send, step);
      const result = send.trace
        ? taskFor(step, send.message, send.trace)()
        : invoke(step, send.message);
      return result instanceof Receipt ? this.awaitReceipt(index, result) : result;
    } catch (error) {
      this.handled = true;
      return this.fail(index, listener, error);
    }
  }

  private awaitReceipt(index: number, receipt: Receipt): Promise<void> {
    receipt.isAwaited = true;
    return receipt.stored.catch((error) => {
      this.failures[index] = [error];
    });
  }

  private isStop(index: number, result: unknown): boolean {
    if (result === STOP) this.send.trace?.noteStop(this.send.steps[index]!);
    return result === STOP;
  }

  private fail(index: number, listener: object | undefined, error: unknown): void {
    const { dispatcher, message, trace, cancellation, handlerErrors } = this.send;
    handlerErrors?.push(error);
    this.failures[index] = report(dispatcher, error, { message, listener, trace, cancellation });
  }

  private async tellIfUnhandled(serial: boolean): Promise<void> {
    const { send } = this;
    const { dispatcher } = send;
    if (this.handled || send.isOver) return;
    const message = noticeOfUnhandled(dispatcher, send, send.message);
    if (message === undefined) return;
    const notice = new SendContext(dispatcher, dispatcher.routeOf(message), message, 'sendAsync');
    notice.cancellation = send.cancellation;
    notice.handlerErrors = send.handlerErrors;
    await awaitPipeline(notice, deliveryOf(notice, serial));
  }

  private finish(): void {
    this.send.handled = this.handled;
    const errors = this.failures.length === 0 ? this.failures : this.failures.flat();
    if (errors.length === 0) this.resolve(this.handled);
    else this.reject(asOneError(errors));
  }
}

/** A promise of the handler's result. The task does nothing if the send is over by then. */
function schedule(send: SendContext, step: Step): Promise<unknown> {
  const task = taskFor(step, send.message, send.trace);
  const scheduler = send.dispatcher.settings.schedulerFor(schedulerOf(step)!);
  return new Promise((resolve, reject) => {
    scheduler(() => {
      try {
        resolve(send.isOver ? send.trace?.noteDropped(step) : task());
      } catch (error) {
        reject(error);
      }
    });
  });
}
