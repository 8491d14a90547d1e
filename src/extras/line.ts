/** First in, first out. An array's `shift` moves all the rest once it is long. */
export class Line<T> {
  private front: T[] = [];
  private back: T[] = [];

  get length(): number {
    return this.front.length + this.back.length;
  }

  push(item: T): void {
    this.back.push(item);
  }

  /** It must not be empty. */
  shift(): T {
    if (this.front.length === 0) {
      this.front = this.back.reverse();
      this.back = [];
    }
    return this.front.pop()!;
  }
}
