import { describeValue } from '../errors/values.js';
import { MessengerError, type MessengerErrorCode } from '../index.js';
import type { ClassInfo } from '../seam.js';
import { MAX_NESTING } from './transport.js';

export type Fields = Record<string, unknown>;

const TYPED_ARRAYS = /^(Uint8Clamped|(Int|Uint)(8|16|32)|Float(32|64)|Big(Int|Uint)64)Array$/;

/** By tag, so that values from another realm are recognised too. */
const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

export const isRecord = (value: unknown): boolean => tagOf(value) === '[object Object]';

/**
 * Copies a message's fields as plain data, and refuses what would not arrive as it left. Both
 * directions use it, so every transport carries the same values.
 */
export class FieldCopier {
  private bytes = 0;
  private field = '';

  constructor(
    private readonly info: ClassInfo,
    private readonly maxBytes: number,
    private readonly outgoing: boolean,
  ) {}

  copy(source: object): Fields {
    return this.copyObject(source, 1);
  }

  private get refusal(): MessengerErrorCode {
    return this.outgoing ? 'CANNOT_CROSS' : 'MALFORMED';
  }

  private copyObject(source: object, depth: number): Fields {
    // What arrives was made for us by the transport, so it only needs checking.
    const copy = (this.outgoing ? { ...source } : source) as Fields;
    const prototype = depth === 1 ? (this.info.type.prototype as object) : undefined;
    for (const key in copy) {
      if (prototype) this.field = key;
      if (key === '__proto__' || (prototype && key in prototype)) {
        this.refuse(this.refusal, `uses the key "${key}", which belongs to a prototype. Rename it`);
      }
      this.spend(key.length);
      const value = copy[key];
      const checked = this.copyValue(value, depth);
      if (typeof value === 'object' && checked !== value) copy[key] = checked;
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
    const tag = tagOf(value);
    if (tag === '[object Object]') return this.copyObject(value, depth);
    if (tag === '[object Date]')
      return value.constructor === Date ? value : new Date(value as Date);
    return this.copyCollection(value, tag, (each) => this.copyValue(each, depth));
  }

  private copyCollection(value: object, tag: string, copy: (each: unknown) => unknown): unknown {
    switch (tag) {
      case '[object Array]':
        return Array.from(value as unknown[], copy);
      case '[object Set]':
        return new Set(Array.from(value as Set<unknown>, copy));
      case '[object Map]':
        return new Map(
          Array.from(value as Map<unknown, unknown>, ([key, each]) => [copy(key), copy(each)]),
        );
    }
    const name = tag.slice(8, -1);
    if (!ArrayBuffer.isView(value) || !TYPED_ARRAYS.test(name))
      return this.refuseValue(describeValue(value));
    this.spend(value.byteLength);
    // A copy of the view alone: its buffer may hold much else, as Node's pool of Buffers does.
    return new globalThis[name as 'Uint8Array'](value as Uint8Array);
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
    throw new MessengerError(
      code,
      `The field ${JSON.stringify(this.field.slice(0, 80))} of ${this.info.label} ${problem}.`,
    );
  }
}
