import type { Marked } from '../classes/marks.js';
import type { Route } from './route.js';

const LEAST_SLOTS = 8;
const MOST_SLOTS = 1024;

/**
 * Finds a message's route by the id on its prototype. A `WeakMap` in its place makes a send to a few
 * handlers about a fifth slower, and `Object.getPrototypeOf` costs more still.
 */
export class RouteCache {
  /** Its length is a power of two, and a class's slot is the low bits of its id. */
  private slots = emptySlots(LEAST_SLOTS);

  /** Takes anything, since a send has not checked its message yet. */
  forMessage(message: unknown): Route | undefined {
    if (message === undefined || message === null) return undefined;
    const { slots } = this;
    const id = (message as Marked)['boo-messenger'];
    const route = slots[id & (slots.length - 1)];
    // Classes may share a slot, and one that the library has not met inherits its parent's id.
    if (route === undefined || route.id !== id) return undefined;
    return route.type === (message as Marked).constructor ? route : undefined;
  }

  add(route: Route): void {
    const taken = this.slots[route.id & (this.slots.length - 1)];
    // The routes that this loses come back at their next send.
    if (taken && taken !== route && this.slots.length < MOST_SLOTS)
      this.slots = emptySlots(this.slots.length * 2);
    this.slots[route.id & (this.slots.length - 1)] = route;
  }

  /** It may empty another route's slot, which comes back likewise. */
  remove(route: Route): void {
    this.slots[route.id & (this.slots.length - 1)] = undefined;
  }
}

function emptySlots(length: number): (Route | undefined)[] {
  return new Array<Route | undefined>(length).fill(undefined);
}
