import { type ClassInfo, isInAny } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';

/** What is retained of one class and its subclasses. */
interface Family {
  /** By concrete class, oldest first. */
  readonly messages: Map<ClassInfo, MessageBase>;
  /** The last of them, which a Map cannot give at once. Undefined until it is looked for again. */
  newest: MessageBase | undefined;
}

/** The newest message of each class, filed under the class and under each of its ancestors. */
export class RetainedMessages {
  private readonly families = new Map<ClassInfo, Family>();

  keep(info: ClassInfo, message: MessageBase): void {
    for (const ancestor of info.ancestry) {
      const family = this.families.get(ancestor) ?? { messages: new Map(), newest: undefined };
      // Deleted first, so that it goes to the end.
      family.messages.delete(info);
      family.messages.set(info, message);
      family.newest = message;
      this.families.set(ancestor, family);
    }
  }

  has(info: ClassInfo, message: MessageBase): boolean {
    return this.families.get(info)?.messages.get(info) === message;
  }

  newestUnder(info: ClassInfo): MessageBase | undefined {
    const family = this.families.get(info);
    return family && (family.newest ??= Array.from(family.messages.values()).pop());
  }

  /** Oldest first: what is under any of these classes, or everything. */
  list(classes: readonly ClassInfo[] | undefined): [ClassInfo, MessageBase][] {
    if (classes?.length === 1) return Array.from(this.families.get(classes[0]!)?.messages ?? []);
    const anyFamily = this.families.keys().next().value;
    const all = anyFamily ? this.list(anyFamily.ancestry.slice(-1)) : [];
    return all.filter(([info]) => !classes || isInAny(info, classes));
  }

  /** Says whether there was anything to forget. */
  forgetUnder(info: ClassInfo): boolean {
    const forgotten = this.list([info]);
    for (const [concrete, message] of forgotten) {
      for (const ancestor of concrete.ancestry) {
        const family = this.families.get(ancestor)!;
        family.messages.delete(concrete);
        if (family.newest === message) family.newest = undefined;
        if (family.messages.size === 0) this.families.delete(ancestor);
      }
    }
    return forgotten.length > 0;
  }

  clear(): void {
    this.families.clear();
  }
}
