// Checks the fields of an incoming message, and turns tagged values back into values.
import { isPlainObject, tagOf } from '../../core/checks.js';
import { MessengerError } from '../../core/index.js';
import type { Frame } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import { errorFrom } from './errors.js';
import { isBlob, isShared, memoryOf, type TransferList } from './uncopied.js';
import { type Fields, isRecord, type Subject, TAG_KEY, TYPED_ARRAYS, Walker } from './walker.js';

// A few values take far longer to make than their size shows. Their cost, in small messages, counts
// against an untrusted client's rate limit.
/** For its stack trace. */
const COST_OF_ERROR = 5;

const COMPARISONS_PER_MESSAGE = 5000;
const COST_PER_CHARACTER = 20;
/** One `\p{RGI_Emoji}` takes some 15 ms to parse. */
const COST_OF_PROPERTY = 2000;

export type Limits = Pick<LinkParts, 'maxBytes' | 'untrustedClient'>;

/** Checks the fields that have arrived. Nothing else refers to them, so they are changed in place. */
export function unpack(
  { boo, isPlain, fields, moved }: Frame,
  subject: Subject,
  limits: Limits,
): Fields {
  const transfers = Array.isArray(moved) ? new Set(moved) : undefined;
  return new Unpacker(subject, limits, boo === 2 && !isPlain, transfers).unpack(fields);
}

class Unpacker extends Walker {
  constructor(
    subject: Subject,
    private readonly limits: Limits,
    private readonly hasTaggedValues: boolean,
    private readonly transfers: TransferList | undefined,
  ) {
    super(subject, limits.maxBytes, 'MALFORMED');
  }

  unpack(fields: Fields): Fields {
    return this.walkFields(fields, 1);
  }

  protected walkObject(value: object, depth: number): unknown {
    const tag = tagOf(value);
    if (this.isUncopied(value, tag)) return value;
    if (tag !== '[object Object]') return this.copyBuiltIn(value, tag, depth);
    const fields = value as Fields;
    if (!this.hasTaggedValues || !(TAG_KEY in fields)) return this.walkFields(fields, depth);
    try {
      return this.revive(fields[TAG_KEY], fields['value'], depth);
    } catch (error) {
      if (error instanceof MessengerError) throw error;
      this.refuse(`holds a damaged tagged value (${(error as Error).message}). Check its sender`);
    }
  }

  private isUncopied(value: object, tag: string): boolean {
    if (tag === '[object Array]' || isPlainObject(value)) return false;
    const memory = memoryOf(value);
    return this.transfers?.has(memory) || isShared(memory) || isBlob(tag);
  }

  private revive(kind: unknown, value: unknown, depth: number): unknown {
    switch (kind) {
      case 'Object':
        return this.walkFields(recordOf(value), depth);
      case 'Error':
        this.limits.untrustedClient?.rateLimiter.count(COST_OF_ERROR);
        return errorFrom(this.walkFields(recordOf(value), depth));
      case 'RegExp':
        return this.regExpOf(listOf(value));
      case 'ArrayBuffer':
        return this.bufferOf(value);
      case 'File':
        return this.fileOf(listOf(value));
      case 'ImageData': {
        const { data, width, colorSpace } = this.walkFields(
          recordOf(value),
          depth,
        ) as unknown as ImageData;
        return new ImageData(data, width, data.length / width / 4, { colorSpace });
      }
      case 'Date':
        return new Date(Number(this.textOf(value)));
      case 'Set':
        return this.setOf(this.walkList(value, depth));
      case 'Map':
        return this.mapOf(Array.from(listOf(value), (entry) => this.walkList(entry, depth)));
      case 'bigint':
        return bigintOf(this.textOf(value));
      case 'number':
        return Number(this.textOf(value));
      case 'undefined':
        return undefined;
    }
    if (typeof kind !== 'string' || !TYPED_ARRAYS.test(kind))
      throw new Error('its kind is not known');
    return new globalThis[kind as 'Uint8Array'](this.bufferOf(value));
  }

  private walkList(value: unknown, depth: number): unknown[] {
    this.spend(1);
    return this.copyBuiltIn(listOf(value), '[object Array]', depth) as unknown[];
  }

  private textOf(value: unknown): string {
    if (typeof value !== 'string') throw new Error('text was expected');
    this.spend(value.length);
    return value;
  }

  private regExpOf([source, flags]: unknown[]): RegExp {
    const text = this.textOf(source);
    this.limits.untrustedClient?.rateLimiter.count(costOfPattern(text));
    return new RegExp(text, this.textOf(flags));
  }

  private setOf(items: unknown[]): Set<unknown> {
    this.limits.untrustedClient?.rateLimiter.count(costOfKeys(items));
    return new Set(items);
  }

  private mapOf(entries: unknown[][]): Map<unknown, unknown> {
    this.limits.untrustedClient?.rateLimiter.count(costOfKeys(entries.map(([key]) => key)));
    return new Map(entries as [unknown, unknown][]);
  }

  private fileOf([blob, name, lastModified]: unknown[]): File {
    if (!isBlob(tagOf(blob))) throw new Error('a Blob was expected');
    const options = { type: (blob as Blob).type, lastModified: Number(lastModified) };
    return new File([blob as Blob], this.textOf(name), options);
  }

  private bufferOf(value: unknown): ArrayBuffer {
    if (typeof value === 'string') {
      this.spend(Math.floor((value.length * 3) / 4));
      return fromBase64(value).buffer as ArrayBuffer;
    }
    const tag = '[object Uint8Array]';
    if (tagOf(value) !== tag) throw new Error('bytes were expected');
    const { buffer } = value as Uint8Array;
    if (this.transfers?.has(buffer)) return buffer as ArrayBuffer;
    return (this.copyBuiltIn(value as object, tag, 1) as Uint8Array).buffer as ArrayBuffer;
  }
}

function recordOf(value: unknown): Fields {
  if (!isRecord(value)) throw new Error('an object was expected');
  return value;
}

function listOf(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw new Error('an array was expected');
  return value;
}

function bigintOf(hex: string): bigint {
  return hex.startsWith('-') ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** Numbers are hashed with no secret, so they can be chosen to collide, each with all the others. */
function costOfKeys(keys: readonly unknown[]): number {
  const numbers = keys.filter((key) => typeof key === 'number' || typeof key === 'bigint');
  return numbers.length ** 2 / COMPARISONS_PER_MESSAGE;
}

function costOfPattern(source: string): number {
  const properties = source.match(/\\p\{/gi)?.length ?? 0;
  return source.length * COST_PER_CHARACTER + properties * COST_OF_PROPERTY;
}
