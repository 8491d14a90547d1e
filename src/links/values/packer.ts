// Checks and copies the fields of an outgoing message, and writes tagged values where needed.
import {
  describeValue,
  hasOwn,
  isFunction,
  isObject,
  isPlainObject,
  tagOf,
  tryOr,
} from '../../core/checks.js';
import type { Format } from '../link/frames.js';
import {
  badTransfer,
  isBlob,
  isDetached,
  isShared,
  memoryOf,
  type TransferList,
} from './uncopied.js';
import { type Fields, type Subject, TAG_KEY, Walker } from './walker.js';

/** How one link writes values. */
export interface Packing {
  readonly format: Format;
  readonly maxBytes: number;
  /** Called for an instance that will arrive without its class. */
  noteLostClass(instance: object): void;
}

const AS_JSON: Format = { isJson: true, hasTaggedValues: true, hasStackTraces: false };
const PACKING = { format: AS_JSON, maxBytes: Infinity, noteLostClass(): void {} };

/** Few enough to pass as arguments. */
const BASE64_CHUNK = 4096;

const TRANSFER_IT = '. A buffer, a bitmap or a port can be listed in "transfer" or "transferReply"';

/** Copies the fields of one value as plain data. It refuses what would change. */
export class Packer extends Walker {
  private isVersion2 = false;
  private usedTaggedValue = false;
  private foundTagKey = false;
  private readonly format: Format;
  private readonly unusedTransfers: Set<unknown> | undefined;

  constructor(
    subject: Subject,
    private readonly packing: Packing,
    private readonly transfers?: TransferList,
  ) {
    super(subject, packing.maxBytes, 'CANNOT_CROSS');
    this.format = packing.format;
    if (this.format.isClone) this.otherFix = TRANSFER_IT;
    this.unusedTransfers = transfers && new Set(transfers);
  }

  /** In version 1 if that can carry them. */
  pack(source: object): { version: 1 | 2; fields: Fields } {
    const fields = this.copyFields(source);
    if (!this.usedTaggedValue) return { version: 1, fields };
    if (!this.foundTagKey) return { version: 2, fields };
    // Pack again, since a user's object could now be mistaken for a tagged value.
    const again = new Packer(this.subject, this.packing, this.transfers);
    return { version: 2, fields: again.packVersion2(source) };
  }

  packVersion2(source: object): Fields {
    this.isVersion2 = true;
    return this.copyFields(source);
  }

  private copyFields(source: object): Fields {
    const fields = this.walkFields({ ...source }, 1);
    for (const stray of this.unusedTransfers ?? [])
      throw badTransfer(stray, this.subject.label, 'No field holds it, so leave it out');
    return fields;
  }

  protected override walkValue(value: unknown, depth: number): unknown {
    const copy = super.walkValue(value, depth);
    if (!this.format.isJson || typeof value === 'object') return copy;
    if (typeof value === 'bigint') return this.tagged('bigint', value.toString(16), 'a bigint');
    if (typeof value === 'number' && !Number.isFinite(value))
      return this.tagged('number', String(value), String(value));
    // Without tagged values, JSON turns -0 into 0 and omits undefined, which still compare equal.
    if (!this.format.hasTaggedValues) return copy;
    if (Object.is(value, -0)) return this.tagged('number', '-0', '-0');
    return value === undefined ? this.tagged('undefined', null, 'undefined') : copy;
  }

  protected walkObject(value: object, depth: number): unknown {
    const tag = tagOf(value);
    if (tag === '[object Object]' && !this.transfers?.has(value))
      return this.packObject(value, depth);
    const uncopied = tag === '[object Array]' ? undefined : this.packUncopied(value, tag);
    if (uncopied !== undefined) return uncopied;
    switch (tag) {
      case '[object Error]':
      case '[object DOMException]':
        return this.tagged('Error', this.partsOfError(value as Error, depth), describeValue(value));
      case '[object RegExp]': {
        const { source, flags } = value as RegExp;
        this.spend(source.length);
        return this.tagged('RegExp', [source, flags], 'a RegExp');
      }
      case '[object ImageData]': {
        if (!this.format.isClone) break;
        // A browser would copy its pixels, even where their buffer is transferred.
        const { data, width, colorSpace } = value as ImageData;
        return this.tagged(
          'ImageData',
          this.walkFields({ data, width, colorSpace }, depth),
          'an ImageData',
        );
      }
      case '[object ArrayBuffer]':
        this.spend((value as ArrayBuffer).byteLength);
        return this.tagged('ArrayBuffer', this.bytesOf(value as ArrayBuffer), 'an ArrayBuffer');
    }
    const copy = this.copyBuiltIn(value, tag, depth);
    if (value.constructor !== copy.constructor) this.noteIfSubclass(value, copy);
    return this.format.isJson ? this.asJson(copy) : copy;
  }

  /** Undefined if the value is to be copied. */
  private packUncopied(value: object, tag: string): object | undefined {
    const memory = memoryOf(value);
    if (isDetached(memory))
      this.refuse(
        'holds a buffer that was transferred before. Send a copy, or close the link that took it',
      );
    if (this.transfers?.has(memory)) {
      this.unusedTransfers!.delete(memory);
      if (tag !== '[object ArrayBuffer]') return value;
      return this.tagged('ArrayBuffer', new Uint8Array(value as ArrayBuffer), 'an ArrayBuffer');
    }
    if (!isShared(memory) && !isBlob(tag)) return undefined;
    if (!this.format.isClone) {
      const what = isBlob(tag) ? describeValue(value) : 'the memory of a SharedArrayBuffer';
      this.refuse(`holds ${what}, which crosses only a port. Copy its bytes into a Uint8Array`);
    }
    if (tag !== '[object File]') return value;
    // Node 20 would clone it as a Blob.
    const { name, lastModified } = value as File;
    return this.tagged('File', [value, name, lastModified], 'a File');
  }

  private packObject(value: object, depth: number): unknown {
    if (Object.getPrototypeOf(value) !== Object.prototype && !isPlainObject(value)) {
      const instance = value as { toJSON?: unknown };
      if (isFunction(instance.toJSON)) return this.walkValue(instance.toJSON(), depth);
      this.packing.noteLostClass(value);
    }
    const copy = this.walkFields({ ...value }, depth);
    if (!(TAG_KEY in copy) || !this.format.hasTaggedValues) return copy;
    this.foundTagKey = true;
    return this.isVersion2 ? this.tagged('Object', copy, 'an object') : copy;
  }

  /** By name, since a value of another realm has another constructor too. */
  private noteIfSubclass(value: object, copy: object): void {
    const name = value.constructor?.name;
    if (name !== copy.constructor.name && name !== 'Buffer') this.packing.noteLostClass(value);
  }

  private partsOfError(error: Error, depth: number): Fields {
    const parts: Fields = { ...error, name: String(error.name), message: String(error.message) };
    for (const key of ['cause', 'errors']) {
      if (hasOwn(error, key)) parts[key] = Reflect.get(error, key);
    }
    if (this.format.hasStackTraces) parts['stack'] = error.stack;
    else delete parts['stack'];
    return this.walkFields(parts, depth);
  }

  private asJson(copy: object): unknown {
    if (Array.isArray(copy)) {
      // JSON would write null.
      return copy.includes(undefined)
        ? this.tagged('undefined', null, 'undefined in an array')
        : copy;
    }
    const { name } = copy.constructor;
    if (copy instanceof Date) return this.tagged(name, String(copy.getTime()), 'a Date');
    const content = ArrayBuffer.isView(copy)
      ? this.bytesOf(copy.buffer as ArrayBuffer)
      : Array.from(copy as Iterable<unknown>);
    return this.tagged(name, content, describeValue(copy));
  }

  private bytesOf(buffer: ArrayBuffer): Uint8Array | string {
    const bytes = new Uint8Array(buffer);
    return this.format.isJson ? toBase64(bytes) : bytes.slice();
  }

  private tagged(kind: string, value: unknown, description: string): Fields {
    const { hasTaggedValues, isJson } = this.format;
    if (!hasTaggedValues && isJson) {
      this.refuse(
        `holds ${description}, which JSON would change. Send it as text or numbers, or use CBOR`,
      );
    }
    if (!hasTaggedValues) this.refuseValue(description);
    this.usedTaggedValue = true;
    return { [TAG_KEY]: kind, value };
  }
}

/** Whether two messages would arrive with the same fields. False if either cannot cross. */
export function isSameData(a: object, b: object): boolean {
  const packed = (each: object): Fields => new Packer({ label: '' }, PACKING).packVersion2(each);
  return tryOr(false, () => isSameJson(packed(a), packed(b)));
}

/** A schema may have changed the order of keys. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b;
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => isSameJson(Reflect.get(a, key), Reflect.get(b, key)));
}

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += BASE64_CHUNK) {
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + BASE64_CHUNK));
  }
  return btoa(binary);
}
