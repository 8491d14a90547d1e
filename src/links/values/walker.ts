import { describeValue, tagOf } from '../../core/checks.js';
import { MessengerError, type MessengerErrorCode } from '../../core/index.js';

export type Fields = Record<string, unknown>;

/** How many objects a value may be inside of, the message included. */
export const MAX_NESTING = 64;

/** The keys and indexes that lead to a value. */
export type Path = (string | number)[];

/** Such as `order.items[1]`. A key can be any text, so an unusual one is quoted. */
export function describePath(path: Path): string {
  const steps = path.map((step, index) => {
    if (typeof step === 'number') return `[${step}]`;
    if (!/^[\w$]{1,80}$/.test(step)) return `[${JSON.stringify(step.slice(0, 80))}]`;
    return index === 0 ? step : `.${step}`;
  });
  return steps.join('');
}

/** The message, reply or error that the fields belong to. */
export interface Subject {
  readonly label: string;
  /** No field may have the name of one of its members. A reply has none. */
  readonly prototype?: object;
}

/** The key of a tagged value: in version 2, an object for a value that the transport cannot carry. */
export const TAG_KEY = '$boo';

export const TYPED_ARRAYS =
  /^(Uint8Clamped|(Int|Uint)(8|16|32)|Float(32|64)|Big(Int|Uint)64)Array$/;

const STEPS_SHOWN_OF_DEEP_PATH = 8;

export const isRecord = (value: unknown): value is Fields => tagOf(value) === '[object Object]';

/**
 * Goes through a message's fields, keeps them within the limits, and copies what version 1 carries.
 * Both directions use it, so that every transport carries the same values.
 */
export abstract class Walker {
  /** Extra advice for the error text, if a value is too large or of the wrong type. */
  protected otherFix = '';
  private bytes = 0;
  private readonly path: Path = [];

  constructor(
    protected readonly subject: Subject,
    private readonly maxBytes: number,
    private readonly refusal: MessengerErrorCode,
  ) {}

  /** Takes an object other than null, which is inside `depth - 1` others. */
  protected abstract walkObject(value: object, depth: number): unknown;

  /** Replaces each field's value with its copy. */
  protected walkFields(fields: Fields, depth: number): Fields {
    const prototype = depth === 1 ? this.subject.prototype : undefined;
    for (const key in fields) {
      this.path.push(key);
      if (key === '__proto__' || (prototype !== undefined && key in prototype)) {
        this.refuse(`uses the key "${key}", which belongs to a prototype. Rename it`);
      }
      this.spend(key.length);
      const value = fields[key];
      const copy = this.walkValue(value, depth);
      if (copy !== value) fields[key] = copy;
      this.path.pop();
    }
    return fields;
  }

  protected walkValue(value: unknown, depth: number): unknown {
    this.spend(sizeOf(value));
    if (typeof value === 'function' || typeof value === 'symbol')
      this.refuseValue(`a ${typeof value}`);
    if (typeof value !== 'object' || value === null) return value;
    if (depth >= MAX_NESTING) {
      // The rest would repeat a circle many times.
      this.path.splice(STEPS_SHOWN_OF_DEEP_PATH);
      this.refuse(
        `is nested more than ${MAX_NESTING} deep, or contains itself. Flatten it`,
        'TOO_DEEP',
      );
    }
    return this.walkObject(value, depth + 1);
  }

  protected copyBuiltIn(value: object, tag: string, depth: number): object {
    const copy = (each: unknown, step: string | number): unknown => this.walkAt(step, each, depth);
    switch (tag) {
      case '[object Array]':
        return this.copyArray(value as unknown[], depth);
      case '[object Date]':
        return new Date((value as Date).getTime());
      case '[object Set]':
        return new Set(Array.from(value as Set<unknown>, copy));
      case '[object Map]':
        return new Map(
          Array.from(value as Map<unknown, unknown>, ([key, each], index) => [
            copy(key, index),
            copy(each, typeof key === 'string' || typeof key === 'number' ? key : index),
          ]),
        );
    }
    const name = tag.slice('[object '.length, -1);
    if (!ArrayBuffer.isView(value) || !TYPED_ARRAYS.test(name))
      this.refuseValue(describeValue(value));
    this.spend(value.byteLength);
    // A copy of the view alone: its buffer may hold much else, as Node's pool of Buffers does.
    return new globalThis[name as 'Uint8Array'](value as Uint8Array);
  }

  /** `Array.from` takes several times as long. */
  private copyArray(items: unknown[], depth: number): unknown[] {
    const copy: unknown[] = [];
    for (let at = 0; at < items.length; at++) copy.push(this.walkAt(at, items[at], depth));
    return copy;
  }

  private walkAt(step: string | number, value: unknown, depth: number): unknown {
    this.path.push(step);
    const copy = this.walkValue(value, depth);
    this.path.pop();
    return copy;
  }

  /** Counts as it goes, so that values which refer to one another many times cannot cost more. */
  protected spend(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes <= this.maxBytes) return;
    this.refuse(
      `takes the message past ${this.maxBytes} bytes. Send less, or raise "maxBytes"${this.otherFix}`,
      'TOO_LARGE',
    );
  }

  protected refuseValue(what: string): never {
    this.refuse(
      `holds ${what}, which cannot cross a bridge. Use plain data, Dates, Maps, Sets or typed arrays${this.otherFix}`,
    );
  }

  protected refuse(problem: string, code = this.refusal): never {
    const { path, subject } = this;
    const field = JSON.stringify(String(path[0]).slice(0, 80));
    const place = path.length > 1 ? ` The value is at ${describePath(path)}.` : '';
    throw new MessengerError(code, `The field ${field} of ${subject.label} ${problem}.${place}`);
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === 'number') return 8;
  if (typeof value === 'string') return 1 + value.length;
  return typeof value === 'bigint' ? value.toString(16).length / 2 : 1;
}
