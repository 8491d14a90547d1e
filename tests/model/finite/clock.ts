const turn = () => new Promise((resolve) => setImmediate(resolve));

/** The pauses of one play. A long time passes once all else has stopped, so no run has to sleep. */
export class Clock {
  macrotasks = 0;
  sleepers = [];

  async macrotask() {
    this.macrotasks++;
    await turn();
    this.macrotasks--;
  }

  pause(length) {
    if (length === 'microtask') return Promise.resolve();
    if (length === 'macrotask') return this.macrotask();
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  /** Resolves when nothing more can happen, and Node has reported any unhandled rejection. */
  async runOut() {
    for (;;) {
      await turn();
      if (this.macrotasks > 0) continue;
      if (this.sleepers.length === 0) return;
      for (const wake of this.sleepers.splice(0)) wake();
    }
  }
}
