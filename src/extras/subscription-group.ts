import { isFunction, wrongValue } from '../core/checks.js';
import { ensureSymbol } from '../core/runtime.js';
import { attemptAll } from '../core/several-errors.js';
import type { Subscription } from '../core/subscriptions/subscription.js';

ensureSymbol('dispose');

/**
 * Subscriptions that pause, resume and end together.
 *
 * @example
 * const group = new SubscriptionGroup().add(hermes.listen(referee), hermes.listen(scoreboard));
 */
export class SubscriptionGroup implements Subscription {
  private parts: Subscription[] = [];
  private isClosed = false;
  private isPaused = false;
  private sweepAt = 0;

  get closed(): boolean {
    return this.isClosed;
  }

  get paused(): boolean {
    return this.isPaused && !this.isClosed;
  }

  /** Adds members. A paused group pauses them, and a closed one ends them at once. */
  add(...subscriptions: Subscription[]): this {
    for (const each of subscriptions) {
      const methods = [each?.unsubscribe, each?.pause, each?.resume];
      if (!methods.every(isFunction)) {
        throw wrongValue('BAD_ARGUMENT', 'a subscription', each, 'Add what on or listen returned.');
      }
      if (this.isWithin(each)) {
        throw wrongValue('BAD_ARGUMENT', 'a member that does not contain this group', each);
      }
    }
    // Members that ended on their own go whenever the list has doubled, so a group cannot leak.
    if (this.parts.length > this.sweepAt) {
      this.parts = this.parts.filter((member) => !member.closed);
      this.sweepAt = this.parts.length * 2;
    }
    this.parts.push(...subscriptions);
    if (this.closed) this.unsubscribe();
    else if (this.paused) attemptAll(subscriptions, (member) => member.pause());
    return this;
  }

  unsubscribe(): void {
    this.isClosed = true;
    attemptAll(this.parts.splice(0), (member) => member.unsubscribe());
  }

  pause(): void {
    this.isPaused = true;
    attemptAll(this.parts, (member) => member.pause());
  }

  resume(): void {
    this.isPaused = false;
    attemptAll(this.parts, (member) => member.resume());
  }

  [Symbol.dispose](): void {
    this.unsubscribe();
  }

  private isWithin(other: Subscription): boolean {
    if (other === this) return true;
    return other instanceof SubscriptionGroup && other.parts.some((each) => this.isWithin(each));
  }
}
