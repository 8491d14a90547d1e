/** After this long, a slow handler no longer blocks others for the sake of an exclusive run. */
const MAX_BLOCKING_TIME = 30_000;

interface Waiting {
  readonly holder: object;
  readonly isExclusive: boolean;
  readonly start: () => void;
}

/** Limits how many messages run at once. One that may crash its process can run exclusively. */
export class Semaphore {
  private readonly running = new Set<object>();
  /** The running messages that an exclusive one waits for. */
  private readonly recent = new Set<object>();
  private readonly waiting: Waiting[] = [];
  private exclusive: object | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /** `onChange` is called whenever `isBlocked` may have become false. */
  constructor(
    private readonly limit: number,
    private readonly onChange: () => void,
  ) {}

  /** Whether another message would only have to wait. */
  get isBlocked(): boolean {
    return this.waiting.length > 0 || this.exclusive !== undefined;
  }

  /** Returns a promise only if the message has to wait. */
  acquire(holder: object, isExclusive: boolean): Promise<void> | undefined {
    if (!isExclusive && !this.isBlocked && this.running.size < this.limit) {
      this.start(holder);
      return undefined;
    }
    return new Promise((start) => {
      this.waiting.push({ holder, isExclusive, start });
      this.admit();
    });
  }

  release(holder: object): void {
    this.running.delete(holder);
    this.recent.delete(holder);
    if (this.exclusive === holder) this.exclusive = undefined;
    this.admit();
  }

  /** The messages that still wait never start. */
  stop(): void {
    this.waiting.length = 0;
    this.exclusive = undefined;
    clearTimeout(this.timer);
  }

  private start(holder: object): void {
    this.running.add(holder);
    this.recent.add(holder);
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.mayStart(this.waiting[0]!)) {
      const { holder, isExclusive, start } = this.waiting.shift()!;
      this.start(holder);
      if (isExclusive) this.exclusive = holder;
      start();
    }
    clearTimeout(this.timer);
    this.timer = this.isBlocked ? setTimeout(this.stopBlocking, MAX_BLOCKING_TIME) : undefined;
    this.onChange();
  }

  private mayStart({ isExclusive }: Waiting): boolean {
    if (this.running.size >= this.limit || this.exclusive !== undefined) return false;
    return !isExclusive || this.recent.size === 0;
  }

  private readonly stopBlocking = (): void => {
    this.recent.clear();
    this.exclusive = undefined;
    this.admit();
  };
}
