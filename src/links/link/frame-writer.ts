import { isObject, tryOr } from '../../core/checks.js';
import { type ClassInfo, classOfMessage } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import { detailsOf } from '../values/errors.js';
import { Packer, type Packing } from '../values/packer.js';
import { readTransferList, type TransferList } from '../values/uncopied.js';
import type { Fields } from '../values/walker.js';
import { failureFrame, type Format, type Frame, Once } from './frames.js';
import type { LinkParts } from './link-parts.js';
import type { MessageId, OutgoingMessage, SharedFrame } from './message-ids.js';
import { withTraceContext } from './trace-context.js';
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

  /** Nothing of shared state is transferred, since the messenger keeps a retained message. */
  message(message: Message, id: MessageId | undefined, isState = false): Frame {
    const transfers = isState ? undefined : this.transferListOf(message);
    const info = classOfMessage(message);
    const type = this.typeOf(info);
    const { version, fields } = new Packer(info, this, transfers).pack(message);
    let frame: Frame = { boo: version, type, fields, origin: id?.origin, serial: id?.serial };
    // A key whose value is undefined would still have to be copied.
    if (id?.via !== undefined) frame = { ...frame, via: id.via };
    if (version === 2) frame = { ...frame, kind: 'message' };
    // State that is sent later has no message id, and does not belong to the current trace.
    if (id !== undefined) frame = withTraceContext(this.link, frame);
    return withTransferList(frame, transfers);
  }

  /** So that a message to a thousand clients is checked and encoded once, also if it is refused. */
  sharedBy(outgoing: OutgoingMessage): SharedFrame {
    const { format, maxBytes } = this;
    const { shared } = outgoing;
    if (shared?.format === format && shared.maxBytes === maxBytes) return shared;
    outgoing.shared = {
      format,
      maxBytes,
      frame: new Once(),
      encoding: new Once(),
      encodingAsState: new Once(),
    };
    return outgoing.shared;
  }

  request(request: Message, { origin, serial, via }: MessageId, call: string): Frame {
    const info = classOfMessage(request);
    const type = this.typeOf(info);
    const transfers = this.transferListOf(request);
    const fields = new Packer(info, this, transfers).packVersion2(request);
    const frame: Frame =
      this.format.hasOneReader && this.link.hub.messageIds.linkCount < 2
        ? { boo: 2, kind: 'request', type, fields, call }
        : { boo: 2, kind: 'request', type, fields, origin, serial, via, call };
    return withTransferList(withTraceContext(this.link, frame), transfers);
  }

  reply(value: unknown, request: Message, call: string | undefined): Frame {
    const label = `the reply to ${classOfMessage(request).label}`;
    const { transferReply } = this.format;
    const transfers = readTransferList(transferReply?.(value, request as never), label);
    const fields = new Packer({ label }, this, transfers).packVersion2({ value });
    return withTransferList({ boo: 2, kind: 'reply', type: '', fields, call }, transfers);
  }

  /** A responder's error, with those of its fields that can cross. */
  failure(error: unknown, call: string | undefined): Frame {
    const packing = { format: this.format, maxBytes: this.maxBytes, noteLostClass(): void {} };
    const packed = (parts: Fields): Fields =>
      new Packer({ label: 'an error' }, packing).packVersion2(parts);
    const canCross = (parts: Fields): boolean => tryOr(false, () => isObject(packed(parts)));
    return failureFrame(packed(detailsOf(error, this.format.hasStackTraces, canCross)), call);
  }

  noteLostClass(instance: object): void {
    warnOfLostClass(this.link.core.warnings, instance);
  }

  private typeOf(info: ClassInfo): string {
    const type = this.link.catalog.pathOf(info);
    warnOfPrivateFields(this.link.core.warnings, info);
    return type;
  }

  private transferListOf(message: Message): TransferList | undefined {
    const { transfer } = this.format;
    return transfer && readTransferList(transfer(message as never), classOfMessage(message).label);
  }
}

function withTransferList(frame: Frame, transfers: TransferList | undefined): Frame {
  return transfers === undefined ? frame : { ...frame, moved: Array.from(transfers) };
}
