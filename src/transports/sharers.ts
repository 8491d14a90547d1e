// Several links may share a port or a socket. Only together can they tell that nobody serves a request.
import {
  type Frame,
  type LinkHost,
  nobodyFor,
  type Replier,
  type TransportHost,
} from '../bridge/transport.js';

const linksByWire = new WeakMap<object, LinkHost[]>();

/** One link's place among those on a port or a socket. */
export class Sharer {
  private readonly links: LinkHost[];

  constructor(
    wire: object,
    private readonly host: TransportHost,
    private readonly replier: Replier,
  ) {
    this.links = linksByWire.get(wire) ?? [];
    linksByWire.set(wire, this.links);
    if (host.link) this.links.push(host.link);
  }

  get isAlone(): boolean {
    return this.links.length < 2;
  }

  /** Every link is given all that arrives. The first offers a request to each in turn. */
  receive(data: unknown): void {
    const { host, links, replier } = this;
    const frame = data as Frame | undefined;
    if (frame?.boo !== 2 || frame.kind !== 'request') return host.receive(data);
    if (host.link !== links[0] || links.some((each) => each.serve(data, replier))) return;
    try {
      if (replier.isOnlyAnswerer) replier.send(nobodyFor(frame.call));
    } catch (error) {
      failOutgoing(host, error);
    }
  }

  leave(): void {
    if (this.host.link) this.links.splice(this.links.indexOf(this.host.link), 1);
  }
}

export function failOutgoing(host: TransportHost, error: unknown): void {
  if (host.link) host.link.failOutgoing(error);
  else host.fail(error);
}
