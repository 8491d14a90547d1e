import type { Listener, Scheduler } from 'boo-messenger';
import type { BallKickedMessage, messages, Spot } from '../../messages/index.js';
import { CENTRE } from '../football/pitch.js';
import { BLUES, REDS } from '../football/players.js';
import { byId, setAttributes } from './page.js';

const FLIGHT_MS = 550;
const REST_MS = 350;
const POSITIONS: Spot[] = [
  { x: 9, y: -4 },
  { x: -22, y: 17 },
  { x: -27, y: -15 },
];

const shape = (tag: string, attributes: Record<string, string | number>): SVGElement =>
  setAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);

/** Draws the players and the flight of the ball. */
export class PitchView implements Listener<PitchView, typeof messages> {
  private readonly players = new Map<string, { figure: SVGElement; home: Spot }>();
  private from = CENTRE;
  private to = CENTRE;
  private kickedAt = -Infinity;
  private landings: (() => void)[] = [];

  constructor(
    private readonly restingPlace: () => Spot,
    private readonly schedule: Scheduler,
  ) {
    for (const [team, names, side] of [
      ['reds', REDS, 1],
      ['blues', BLUES, -1],
    ] as const) {
      names.forEach((name, index) => {
        const figure = shape('g', { class: team });
        figure.append(
          shape('circle', { r: 1.7 }),
          Object.assign(shape('text', { y: 4.6 }), { textContent: name }),
        );
        byId('players').append(figure);
        const { x, y } = POSITIONS[index]!;
        this.players.set(name, { figure, home: { x: x * side, y: y * side } });
      });
    }
    this.placePlayers();
  }

  /** A scheduler that waits until the ball has landed. */
  readonly onLanding: Scheduler = (task) => void this.landings.push(task);

  onMsgBallKicked({ player, to }: BallKickedMessage): void {
    [this.from, this.to, this.kickedAt] = [this.restingPlace(), to, performance.now()];
    setAttributes(byId('path'), { x1: this.from.x, y1: this.from.y, x2: to.x, y2: to.y });
    this.placePlayers(player);
  }

  draw(now: number): void {
    const elapsed = Math.max(now - this.kickedAt, 0);
    const along = 1 - (1 - Math.min(elapsed / FLIGHT_MS, 1)) ** 2;
    if (along === 1) for (const task of this.landings.splice(0)) this.schedule(task);
    const [from, to] = [this.from, elapsed > FLIGHT_MS + REST_MS ? this.restingPlace() : this.to];
    setAttributes(byId('ball'), {
      cx: from.x + (to.x - from.x) * along,
      cy: from.y + (to.y - from.y) * along,
      r: 1.1 + 0.5 * Math.sin(along * Math.PI),
    });
  }

  /** The kicker runs to where the ball was, and the others drift after where it goes. */
  private placePlayers(kicker?: string): void {
    for (const [name, { figure, home }] of this.players) {
      const { x, y } =
        name === kicker ? this.from : { x: home.x + this.to.x * 0.35, y: home.y + this.to.y * 0.2 };
      figure.style.transform = `translate(${x}px, ${y}px)`;
    }
  }

  spotAt({ clientX, clientY }: MouseEvent): Spot {
    const toPitch = byId<SVGSVGElement>('pitch').getScreenCTM()!.inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toPitch);
    return { x, y };
  }
}
