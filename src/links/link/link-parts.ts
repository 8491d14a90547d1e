import { checkVerdict } from '../../core/checks.js';
import { type Core, coreOf } from '../../core/extension.js';
import type { Message, Messenger } from '../../core/index.js';
import type { DurableLinks } from '../durable/durable-links.js';
import type { StateLink } from '../shared-state/state-link.js';
import type { ServedEnd } from '../transports/websocket/served-end.js';
import { NO_ABILITIES } from './abilities.js';
import type { BridgeOptions } from './bridge.js';
import type { Catalog } from './catalog.js';
import type { FrameWriter } from './frame-writer.js';
import { type Hub, hubOf } from './hub.js';
import { Inbox } from './inbox.js';
import type { Source } from './sources.js';
import type { OpenTransport } from './transport.js';
import { asWarning, isFirstFailure, warnOnce } from './warnings.js';

/** What the parts of one link share: its messenger, its options, and how it reports errors. */
export class LinkParts {
  readonly core: Core;
  readonly hub: Hub;
  readonly source: Source;
  readonly inbox = new Inbox(() => this.untrustedClient?.rateLimiter.countWaiting());
  // `OpenLink` sets these, and `maxBytes` again, once the transport has opened.
  open!: OpenTransport;
  writer!: FrameWriter;
  abilities = NO_ABILITIES;
  /** Undefined unless the link is on NATS or JetStream. */
  durableLinks: DurableLinks | undefined = undefined;
  /** Undefined unless the link shares retained state. */
  stateLink: StateLink | undefined = undefined;

  constructor(
    readonly messenger: Messenger,
    readonly catalog: Catalog,
    private readonly options: BridgeOptions,
    public maxBytes: number,
  ) {
    this.core = coreOf(messenger);
    this.hub = hubOf(messenger);
    this.source = this.hub.messageIds.newSource(options.peer);
  }

  /** Undefined unless `serveClient` made the link. */
  get untrustedClient(): ServedEnd | undefined {
    return this.abilities.untrustedClient;
  }

  /** Whether a user's wrapper is between the link and the transport. */
  get isWrapped(): boolean {
    return this.open.send !== this.abilities.send;
  }

  /** Asks the user's `filter`. It never throws. */
  readonly carries = (message: Message): boolean => {
    const { filter } = this.options;
    try {
      return filter === undefined || Boolean(checkVerdict(filter(message)));
    } catch (error) {
      this.report(error, 'outgoing', message);
      return false;
    }
  };

  /** Reports a responder's error, of which an untrusted client got only a summary. */
  reportSummarised(error: unknown, request: Message): void {
    // Most are refusals that the application means, and they would fill its log.
    if (this.options.onError || isFirstFailure(this.core, request, error))
      this.report(error, 'incoming', request);
  }

  /** Reports a frame that has arrived but is not valid. It never throws. */
  readonly refuse = (error: unknown): void => {
    this.report(error, 'incoming');
    this.untrustedClient?.refuse(error);
  };

  /** Gives an error to `onError`, or else to `onWarning`. It never throws. */
  readonly report = (
    error: unknown,
    direction: 'incoming' | 'outgoing',
    message?: Message,
  ): void => {
    const { onError } = this.options;
    try {
      if (onError) onError(error, { direction, message });
      else if (direction === 'outgoing') warnOnce(this.core.warnings, error);
      else this.core.warnings.give(asWarning(error));
    } catch (thrown) {
      // Rethrowing would end the process, or the connection's reader.
      console.warn(thrown, error);
    }
  };
}
