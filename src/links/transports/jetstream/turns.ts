/** After this long, a slow handler no longer keeps others waiting for the sake of being alone. */
const LONGEST_HOLD = 30_000;

interface Waiting {
  readonly message: object;
  readonly isAlone: boolean;
  readonly start: () => void;
}

/** Lets a limited number of messages run at once, and one that may kill its process run alone. */
export class Turns {
  private readonly running = new Set<object>();
  /** Those of them that a lone message waits for. */
  private readonly recent = new Set<object>();
  private readonly waiting: Waiting[] = [];
  private alone: object | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /** `onChange` is called whenever `isHeld` may have become false. */
  constructor(
    private readonly limit: number,
    private readonly onChange: () => void,
  ) {}

  /** Whether another message would only have to wait. */
  get isHeld(): boolean {
    return this.waiting.length > 0 || this.alone !== undefined;
  }

  /** Returns a promise only if the message has to wait. */
  take(message: object, isAlone: boolean): Promise<void> | undefined {
    if (!isAlone && !this.isHeld && this.running.size < this.limit) {
      this.start(message);
      return undefined;
    }
    return new Promise((start) => {
      this.waiting.push({ message, isAlone, start });
      this.admit();
    });
  }

  end(message: object): void {
    this.running.delete(message);
    this.recent.delete(message);
    if (this.alone === message) this.alone = undefined;
    this.admit();
  }

  /** Those that still wait never get their turn. */
  stop(): void {
    this.waiting.length = 0;
    this.alone = undefined;
    clearTimeout(this.timer);
  }

  private start(message: object): void {
    this.running.add(message);
    this.recent.add(message);
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.mayStart(this.waiting[0]!)) {
      const { message, isAlone, start } = this.waiting.shift()!;
      this.start(message);
      if (isAlone) this.alone = message;
      start();
    }
    clearTimeout(this.timer);
    this.timer = this.isHeld ? setTimeout(this.stopHolding, LONGEST_HOLD) : undefined;
    this.onChange();
  }

  private mayStart({ isAlone }: Waiting): boolean {
    if (this.running.size >= this.limit || this.alone !== undefined) return false;
    return !isAlone || this.recent.size === 0;
  }

  private readonly stopHolding = (): void => {
    this.recent.clear();
    this.alone = undefined;
    this.admit();
  };
}
