import type { Message } from '../index.js';
import { classOfMessage } from '../seam.js';
import type { LinkParts } from './link-parts.js';
import type { Format, Frame } from './transport.js';
import type { Trip } from './trips.js';
import { pack, type Packing, packVersion2 } from './values/packer.js';
import { warnOfLostClass, warnOfPrivateFields } from './warnings.js';

/** Writes the frames of one link, in one format. */
export class FrameWriter implements Packing {
  readonly maxBytes: number;

  constructor(
    private readonly link: LinkParts,
    readonly format: Format,
  ) {
    this.maxBytes = link.maxBytes;
  }

  message(message: Message, { origin, serial, via }: Trip): Frame {
    const info = classOfMessage(message);
    const type = this.link.catalog.pathOf(info);
    warnOfPrivateFields(this.link.dispatcher.warnings, info);
    const { version, fields } = pack(message, info, this);
    const frame: Frame = { boo: version, type, fields, origin, serial };
    // Keys that hold nothing would still have to be copied.
    if (version === 1) return via === undefined ? frame : { ...frame, via };
    return { ...frame, via, kind: 'message' };
  }

  request(request: Message, { origin, serial, via }: Trip, call: string): Frame {
    const info = classOfMessage(request);
    const type = this.link.catalog.pathOf(info);
    warnOfPrivateFields(this.link.dispatcher.warnings, info);
    return {
      boo: 2,
      kind: 'request',
      type,
      fields: packVersion2(request, info, this),
      origin,
      serial,
      via,
      call,
    };
  }

  reply(value: unknown, label: string, call: string | undefined): Frame {
    const fields = packVersion2({ value }, { label: `the reply to ${label}` }, this);
    return { boo: 2, kind: 'reply', type: '', fields, call };
  }

  noteLostClass(instance: object): void {
    warnOfLostClass(this.link.dispatcher.warnings, instance);
  }
}
