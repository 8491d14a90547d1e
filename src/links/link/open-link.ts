// One open bridge: its parts, and its life from `ready` to `closed`.
import { textOfError } from '../../core/checks.js';
import { MessengerError, withCause } from '../../core/errors.js';
import { type ClassInfo, onDispose } from '../../core/extension.js';
import type { RunningHandlers } from '../../extras/running-handlers.js';
import { Deferred, endsWithin } from '../../extras/waiting.js';
import { takeStored } from '../durable/stored.js';
import { Answering } from '../requests/answering.js';
import { Asking } from '../requests/asking.js';
import { StateLink } from '../shared-state/state-link.js';
import {
  type Abilities,
  checkAbilities,
  CLOSE_TIMEOUT,
  DEFAULT_MAX_BYTES,
  hostWasReplaced,
  missingAbility,
  NO_ABILITIES,
} from './abilities.js';
import { Forwarding, linkEnded } from './forwarding.js';
import { FrameWriter } from './frame-writer.js';
import type { LinkParts } from './link-parts.js';
import { Receiving } from './receiving.js';
import type { OpenTransport, Transport, TransportHost } from './transport.js';

export class OpenLink {
  readonly ready = new Deferred();
  readonly closed = new Deferred();
  /** Resolves when the link has stopped receiving, and its handlers have ended or timed out. */
  readonly drained = new Deferred();
  readonly forwarding: Forwarding;
  readonly isDurable: boolean;
  /** Whether the other side ended the link, which the user may not know. */
  isDisconnected = false;
  /** Whether the link has ended and the user knows it, so that a send is just local. */
  isDismissed = false;
  private readonly asking: Asking;
  private readonly answering: Answering;
  private readonly receiving: Receiving;
  private readonly cancelOnDispose: () => void;
  /** What the transport has said that it can do. A wrapper may open several, and the first counts. */
  private offered: Abilities | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor(
    readonly parts: LinkParts,
    transport: Transport,
  ) {
    this.answering = new Answering(parts);
    this.asking = new Asking(parts);
    this.receiving = new Receiving(parts, this.asking);
    this.forwarding = new Forwarding(parts, this);
    parts.open = this.openOrRefuse(transport);
    const abilities = parts.open.abilities ?? this.offered ?? NO_ABILITIES;
    parts.abilities = abilities;
    parts.maxBytes = transport.maxBytes ?? abilities.maxBytes ?? DEFAULT_MAX_BYTES;
    parts.writer = new FrameWriter(parts, abilities.format);
    if (parts.catalog.retained.length > 0)
      parts.stateLink = new StateLink(parts, () => this.forwarding.isSending);
    parts.durableLinks = abilities.durableLinksOf?.(parts.messenger);
    this.isDurable = abilities.durability !== undefined;
    try {
      checkAbilities(abilities, parts.catalog);
      if (parts.catalog.answers.length > 0 && this.offered === undefined)
        throw hostWasReplaced('"answers"');
      parts.durableLinks?.warnOfDoubleDelivery(this);
      this.forwarding.start();
    } catch (error) {
      // The caller gets no link to close.
      this.abandon().catch((failure) => parts.report(failure, 'outgoing'));
      throw error;
    }
    parts.durableLinks?.add(this);
    if (parts.catalog.asks.length > 0) parts.hub.askers.add(this.asking);
    parts.hub.messageIds.linkCount++;
    this.cancelOnDispose = onDispose(parts.messenger, this.closeAndReport);
    parts.stateLink?.start();

    Promise.resolve(parts.open.ready).then(() => this.ready.resolve(), this.ready.reject);
    this.ready.promise.catch((error) => {
      if (this.closing === undefined || this.isDisconnected) this.reportIncoming(error);
    });
  }

  readonly close = (): Promise<void> => {
    if (this.isDisconnected) this.dismiss();
    return (this.closing ??= this.shutDown());
  };

  readonly isClosing = (): boolean => this.closing !== undefined;

  /** Whether a handler or a responder is running for something that arrived by this link. */
  get isBusy(): boolean {
    if (this.isDurable) return this.parts.durableLinks!.followUps.handling > 0;
    const { receiving, answering } = this;
    return receiving.deliveriesInProgress + answering.open.count + receiving.handlers.count > 0;
  }

  private openOrRefuse(transport: Transport): OpenTransport {
    try {
      return transport.open(this.host());
    } catch (error) {
      // `checkAbilities` would refuse a user's own transport next, so report both problems now.
      const problem = missingAbility(NO_ABILITIES, this.parts.catalog);
      if (!problem || this.offered || error instanceof MessengerError) throw error;
      const text = `${problem} Its open has also thrown: ${textOfError(error)}`;
      throw withCause(new MessengerError('BAD_OPTION', text), error);
    }
  }

  /** From now on a send is a local one. */
  private dismiss(): void {
    this.isDismissed = true;
    this.parts.stateLink?.stop();
    if (this.parts.durableLinks) this.parts.durableLinks.stopForwardingWhenSafe(this);
    else this.forwarding.stop();
  }

  private async abandon(): Promise<void> {
    this.closing = Promise.resolve();
    Promise.resolve(this.parts.open.ready).catch(() => {});
    try {
      await this.parts.open.close();
    } finally {
      await this.parts.abilities.release?.();
    }
  }

  private host(): TransportHost {
    const { catalog, core, report } = this.parts;
    const pathsOf = (classes: readonly ClassInfo[]): string[] =>
      classes.map((info) => catalog.pathOf(info));
    return {
      incoming: pathsOf(catalog.incoming),
      outgoing: pathsOf(catalog.outgoing),
      receive: (data) => this.receiving.receive(data),
      fail: this.reportIncoming,
      link: {
        asks: pathsOf(catalog.asks),
        answers: pathsOf(catalog.answers),
        listed: pathsOf(catalog.takenIn),
        hasRetainedOption: catalog.hasRetainedOption,
        hasIncomingOption: catalog.hasIncomingOption,
        offer: (abilities) => {
          if (this.offered === undefined) checkAbilities(abilities, catalog);
          this.offered ??= abilities;
        },
        serve: (data, replier) => this.answering.serve(data, replier),
        takeStored: (data, prepare) => takeStored(this.parts, data, prepare),
        failCalls: (error, isAffected) => {
          if (!this.asking.failCalls(error, isAffected)) report(error, 'outgoing');
        },
        failOutgoing: (error) => report(error, 'outgoing'),
        isClosing: this.isClosing,
        warn(warning) {
          try {
            core.warnings.give(warning);
          } catch (thrown) {
            report(thrown, 'incoming');
          }
        },
        connected: () => this.parts.stateLink?.onConnect(),
        end: () => this.end(),
      },
    };
  }

  /** It is normal for an untrusted client to leave, and the user does not close its link. */
  private end(): void {
    if (this.parts.untrustedClient) this.answering.abandon(linkEnded('since the client has gone'));
    else this.isDisconnected ||= this.closing === undefined;
    this.closeAndReport();
  }

  private async shutDown(): Promise<void> {
    const { inbox } = this.parts;
    const { handlers } = this.receiving;
    // A handler that calls `close` may await it, so `close` must not wait for that handler.
    handlers.ignoreCallers();
    this.parts.hub.askers.delete(this.asking);
    this.asking.failCalls(linkEnded('so no reply will come'), () => true);
    const left = (): number => inbox.waiting + this.answering.open.count;
    let isDone = true;
    try {
      // Another messenger may serve the same client from now on, so only replies still go.
      if (this.parts.untrustedClient) this.dismiss();
      else isDone = await endsWithin(CLOSE_TIMEOUT, inbox.idle, left);
      await this.parts.open.close();
    } finally {
      const work = inbox.idle.then(() => this.answering.open.idle);
      isDone &&= await endsWithin(CLOSE_TIMEOUT, work, left);
      if (handlers.count > 0) await this.waitFor(handlers);
      this.answering.abandon(linkEnded('on the answering side, before the responder did'));
      this.drained.resolve();
      if (this.parts.durableLinks) await this.parts.durableLinks.waitForOthers(this);
      this.parts.stateLink?.stop();
      this.parts.hub.messageIds.linkCount--;
      this.cancelOnDispose();
      this.ready.reject(linkEnded('before it was ready'));
      await Promise.resolve(this.parts.abilities.release?.()).finally(() => {
        this.parts.durableLinks?.remove(this);
        if (!this.isDisconnected) this.dismiss();
        this.closed.resolve();
      });
    }
    if (!isDone) {
      throw new MessengerError(
        'TIMEOUT',
        `The link closed after waiting ${CLOSE_TIMEOUT} ms for a schema or a responder. Let them end before you close it.`,
      );
    }
  }

  /** A timeout does not make `close` reject, since the handler may be the one that awaits `close`. */
  private async waitFor(handlers: RunningHandlers): Promise<void> {
    if (await endsWithin(CLOSE_TIMEOUT, handlers.idle, () => handlers.count)) return;
    const text = `The link closed after waiting ${CLOSE_TIMEOUT} ms for a handler, whose later sends do not cross. Let it end before you close the link.`;
    this.reportIncoming(new MessengerError('TIMEOUT', text));
  }

  /** For when the user did not call `close`, so that nobody awaits the result. */
  private readonly closeAndReport = (): void => {
    if (this.closing !== undefined) return;
    this.closing = this.shutDown();
    this.closing.catch((error) => this.parts.report(error, 'outgoing'));
  };

  private readonly reportIncoming = (error: unknown): void => this.parts.report(error, 'incoming');
}
