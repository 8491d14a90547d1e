// The frames that share retained state, and their reader. See docs/wire-format.md.
import { isObject } from '../../core/checks.js';
import type { ClassInfo } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import { MAX_TYPE_LENGTH } from '../link/catalog.js';
import { arrivalOf, kindOf, malformed, messageFrom, readFrame } from '../link/frame-reader.js';
import type { Frame } from '../link/frames.js';
import type { LinkParts } from '../link/link-parts.js';
import type { Stamp } from './shared-state.js';

interface StateHeader {
  readonly isFromServer: boolean;
  /** The sender's sequence number. In an answer, a server repeats the number that it answers. */
  readonly turn: number;
}

/** `hello` asks for all that the other side has, and `welcome` follows that. */
export interface Greeting extends StateHeader {
  readonly kind: 'hello' | 'welcome';
}

/**
 * About one class. `change`: it has just changed. `current`: its present state. `outdated`: the
 * receiver's update lost to a newer one. `answer`: a server's state, after a client's change or
 * `check`. `noted`: sent instead of `answer` if the client may not see the state.
 */
export interface StateUpdate extends StateHeader {
  readonly kind: (typeof UPDATE_KINDS)[number];
  readonly type: string;
  readonly info: ClassInfo;
  readonly stamp: Stamp;
  /** Undefined if it is forgotten. */
  readonly message: Message | undefined;
  /** Whether it is not taken in, or failed a check. Then `message` means nothing. */
  readonly isRefused: boolean;
  /** In `outdated`: the newer one will not be sent. */
  readonly isWithheld: boolean;
}

export type StateFrame = Greeting | StateUpdate;

const UPDATE_KINDS = ['change', 'current', 'outdated', 'check', 'answer', 'noted'] as const;

/** Leaves room to count on within the safe integers. */
const MAX_CLOCK = 2 ** 52;

export function isGreeting(frame: StateFrame): frame is Greeting {
  return frame.kind === 'hello' || frame.kind === 'welcome';
}

function headerOf({ server, turn = 0 }: { server?: unknown; turn?: unknown }): StateHeader {
  if (!Number.isSafeInteger(turn)) throw malformed('with a damaged "turn"');
  return { isFromServer: server === true, turn: turn as number };
}

function readClock(clock: unknown): number {
  if (Number.isInteger(clock) && Math.abs(clock as number) <= MAX_CLOCK) return clock as number;
  throw malformed('with a damaged "clock"');
}

function readStamp(given: unknown): Stamp {
  const { clock, by, served } = (isObject(given) ? given : {}) as Record<string, unknown>;
  if (!Number.isSafeInteger(by)) throw malformed('with a damaged "stamp"');
  return { clock: readClock(clock), by: by as number, ...(served === true && { served }) };
}

/** Checks state frames, and passes them to `take` in order with the link's messages. */
export class StateReader {
  /** `take` does not throw. */
  constructor(
    private readonly link: LinkParts,
    private readonly take: (frame: StateFrame) => void,
  ) {}

  /** Ignores an unknown kind, so that a later format version can add kinds. */
  read(data: Record<string, unknown>): void {
    const { booState: kind, type, stamp, envelope } = data;
    const header = headerOf(data);
    if (kind === 'hello' || kind === 'welcome')
      return this.link.inbox.addStep(() => this.take({ ...header, kind }));
    const known = UPDATE_KINDS.find((each) => each === kind);
    if (known === undefined) return;
    if (typeof type !== 'string' || type.length > MAX_TYPE_LENGTH)
      throw malformed('of state without a "type"');
    const frame = readFrame(envelope, this.link.untrustedClient);
    if (envelope !== undefined && (frame === undefined || kindOf(frame) !== 'message'))
      throw malformed('of state that holds no message');
    const isWithheld = data['withheld'] === true;
    this.readUpdate({ ...header, kind: known, type, isWithheld }, stamp, frame);
  }

  /** Takes an envelope that has a stamp. Says whether this link shares its class. */
  readRetained(frame: Frame): boolean {
    const { type, stamp } = frame;
    return this.readUpdate(
      { ...headerOf(frame), kind: 'change', type, isWithheld: false },
      stamp,
      frame,
    );
  }

  private readUpdate(
    header: Pick<StateUpdate, keyof StateHeader | 'kind' | 'type' | 'isWithheld'>,
    stamp: unknown,
    frame: Frame | undefined,
  ): boolean {
    const { catalog, inbox, hub } = this.link;
    const info = catalog.classFor(header.type, catalog.retained);
    if (info === undefined) return false;
    const isRefused = !catalog.takesState(info);
    const update: StateUpdate = {
      ...header,
      info,
      stamp: readStamp(stamp),
      message: undefined,
      isRefused,
    };
    if (frame === undefined || isRefused) {
      inbox.addStep(() => this.take(update));
      return true;
    }
    const refuse = (error: unknown): void => {
      this.link.refuse(error);
      this.take({ ...update, isRefused: true });
    };
    try {
      // Records the id, since a link that shares no state may bring a duplicate of this message.
      hub.messageIds.isNew(frame);
      inbox.add(
        arrivalOf(frame, info, this.link),
        (checked) => this.take({ ...update, message: messageFrom(this.link, checked, frame) }),
        refuse,
      );
    } catch (error) {
      refuse(error);
    }
    return true;
  }
}
