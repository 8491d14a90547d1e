import { fail, type MessengerErrorCode, show } from '../errors.js';
import { type Kind, labelOf } from '../kinds.js';

export type Fields = Record<string, unknown>;

/** How many objects a value may be inside of, the message included. */
export const MAX_NESTING = 64;

const TYPED_ARRAYS = /^(Uint8Clamped|(Int|Uint)(8|16|32)|Float(32|64)|Big(Int|Uint)64)Array$/;

/** By tag, so that values from another realm are recognised too. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/**
 * Copies a message's fields as plain data, and refuses what would not arrive as it left. Both
 * directions use it, so every transport carries the same values.
 */
export class FieldCopier {
  private bytes = 0;
  private field = '';

  constructor(
    private readonly kind: Kind,
    private readonly maxBytes: number,
    /** The code for a value that is not allowed. */
    private readonly refusal: MessengerErrorCode,
  ) {}

  copy(source: object): Fields {
    return this.copyObject(source, 1);
  }

  private copyObject(source: object, depth: number): Fields {
    const copy: Fields = {};
    for (const key of Object.keys(source)) {
      if (depth === 1) this.field = key;
      if (key === '__proto__' || (depth === 1 && key in this.kind.type.prototype)) {
        this.refuse(this.refusal, `uses the key "${key}", which belongs to a prototype. Rename it`);
      }
      this.spend(key.length);
      copy[key] = this.copyValue((source as Fields)[key], depth);
    }
    if (depth === 1) this.field = '';
    for (const key of Object.getOwnPropertySymbols(source)) {
      if (Object.getOwnPropertyDescriptor(source, key)!.enumerable)
        this.refuseValue('a symbol as a key');
    }
    return copy;
  }

  private copyValue(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case 'string':
        return this.spend(1 + value.length, value);
      case 'number':
        return this.spend(8, value);
      case 'bigint':
        return this.spend(value.toString(16).length / 2, value);
      case 'boolean':
      case 'undefined':
        return this.spend(1, value);
      case 'object':
        return this.spend(1, value) && this.copyContainer(value!, depth + 1);
      default:
        return this.refuseValue(`a ${typeof value}`);
    }
  }

  private copyContainer(value: object, depth: number): unknown {
    if (depth > MAX_NESTING) {
      this.refuse(
        'TOO_DEEP',
        `is nested more than ${MAX_NESTING} deep, or contains itself. Flatten it`,
      );
    }
    const copy = (each: unknown): unknown => this.copyValue(each, depth);
    const tag = tagOf(value);
    switch (tag) {
      case 'Object':
        return this.copyObject(value, depth);
      case 'Array':
        return Array.from(value as unknown[], copy);
      case 'Set':
        return new Set(Array.from(value as Set<unknown>, copy));
      case 'Map':
        return new Map(
          Array.from(value as Map<unknown, unknown>, ([key, each]) => [copy(key), copy(each)]),
        );
      case 'Date':
        return new Date((value as Date).getTime());
    }
    if (!ArrayBuffer.isView(value) || !TYPED_ARRAYS.test(tag)) return this.refuseValue(show(value));
    this.spend(value.byteLength);
    // A copy of the view alone: its buffer may hold much else, as Node's pool of Buffers does.
    return new globalThis[tag as 'Uint8Array'](value as Uint8Array);
  }

  /** Counts as it goes, so that values which refer to one another many times cannot cost more. */
  private spend<T>(bytes: number, value?: T): T | undefined {
    if ((this.bytes += bytes) > this.maxBytes) {
      this.refuse(
        'TOO_LARGE',
        `takes the message past ${this.maxBytes} bytes. Send less, or raise "maxBytes"`,
      );
    }
    return value;
  }

  private refuseValue(what: string): never {
    this.refuse(
      this.refusal,
      `holds ${what}, which cannot cross a bridge. Use plain data, Dates, Maps, Sets or typed arrays`,
    );
  }

  private refuse(code: MessengerErrorCode, problem: string): never {
    fail(
      code,
      `${this.field && `The field ${JSON.stringify(this.field.slice(0, 80))} of `}${labelOf(this.kind)} ${problem}.`,
    );
  }
}
