// Several links may share a port or a socket. Only together can they tell that nobody serves a request.
import { failOutgoing, type Replier } from '../link/abilities.js';
import { type Frame, noResponderFrame } from '../link/frames.js';
import type { TransportHost } from '../link/transport.js';

const routersByConnection = new WeakMap<object, RequestRouter[]>();

/** Routes a request to the link that serves it. Each link on a port or a socket has one router. */
export class RequestRouter {
  private readonly all: RequestRouter[];
  /** The request that another link has just offered to this one, and which is about to arrive here too. */
  private offered: string | undefined = undefined;

  constructor(
    connection: object,
    private readonly host: TransportHost,
    private readonly replier: Replier,
  ) {
    this.all = routersByConnection.get(connection) ?? [];
    routersByConnection.set(connection, this.all);
    if (host.link) this.all.push(this);
  }

  get isAlone(): boolean {
    return this.all.length < 2;
  }

  /** Every link gets every frame. The first link's router offers a request to each link in turn. */
  receive(data: unknown): void {
    const { all, host, offered, replier } = this;
    const frame = data as Frame | undefined;
    if (frame?.boo !== 2 || frame.kind !== 'request') return host.receive(data);
    this.offered = undefined;
    // A responder may have closed the link that was first.
    if (offered !== undefined && offered === frame.call) return;
    if (host.link ? all[0] !== this : all.length > 0) return;
    for (const other of all) if (other !== this) other.offered = frame.call;
    if (all.some((each) => each.host.link!.serve(data, replier))) return;
    try {
      if (replier.isOnlyAnswerer) replier.send(noResponderFrame(frame.call));
    } catch (error) {
      failOutgoing(host, error);
    }
  }

  leave(): void {
    if (this.host.link) this.all.splice(this.all.indexOf(this), 1);
  }
}
