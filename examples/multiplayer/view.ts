// Draws what the messages say. It is an ordinary listener, and knows of no socket.
import type { Listener } from 'boo-messenger';
import type { messages } from './message-list.js';
import {
  type Goal,
  PITCH,
  type Player,
  type Point,
  type Positions,
  ROOMS,
  type Score,
} from './messages.js';

function find<E extends Element = HTMLElement>(selector: string): E {
  return document.querySelector<E>(selector)!;
}

function place(element: SVGElement, { x, y }: Point): void {
  element.style.transform = `translate(${x}px, ${y}px)`;
}

export class MatchView implements Listener<MatchView, typeof messages> {
  private readonly figures = new Map<string, SVGElement>();
  private self: Player | undefined;

  constructor(room: string) {
    for (const name of ROOMS) {
      const link = Object.assign(document.createElement('a'), { href: `?room=${name}` });
      link.textContent = name;
      if (name === room) link.ariaCurrent = 'page';
      find('nav').append(link);
    }
  }

  onMsgScore({ goals }: Score): void {
    find('#score').textContent = `${goals.red} : ${goals.blue}`;
  }

  onMsgGoal({ team, scorer }: Goal): void {
    const banner = find('#banner');
    banner.textContent = `${scorer} scores!`;
    banner.className = team;
    banner.animate({ opacity: [0, 1, 1, 1, 0], scale: [0.7, 1, 1, 1, 1.1] }, 1600);
  }

  onMsgPositions({ ball, players }: Positions): void {
    place(find('#ball'), ball);
    for (const [id, figure] of this.figures) {
      if (players.some((player) => player.id === id)) continue;
      figure.remove();
      this.figures.delete(id);
    }
    for (const player of players) {
      const figure = this.figures.get(player.id) ?? this.addFigure(player);
      const isSelf = player.id === this.self?.id;
      figure.setAttribute('class', `player ${player.team} ${isSelf ? 'self' : ''}`);
      place(figure, player.at);
      if (isSelf) find('#team').textContent = `You are ${player.name}, for the ${player.team}s.`;
    }
  }

  showSelf(player: Player): void {
    this.self = player;
  }

  showConnection(isOpen: boolean): void {
    find('#connection').textContent = isOpen ? 'Live' : 'Reconnecting';
    document.body.classList.toggle('away', !isOpen);
  }

  onPoint(steer: (to: Point) => void): void {
    const field = find<SVGSVGElement>('svg');
    const clamp = (value: number, most: number): number => Math.min(Math.max(value, 0), most);
    field.addEventListener('pointermove', ({ clientX, clientY }) => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
        field.getScreenCTM()!.inverse(),
      );
      steer({ x: clamp(x, PITCH.width), y: clamp(y, PITCH.height) });
    });
  }

  private addFigure({ id, name }: Player): SVGElement {
    const figure = find<SVGElement>('#figure > g').cloneNode(true) as SVGElement;
    figure.querySelector('text')!.textContent = name;
    find('#players').append(figure);
    this.figures.set(id, figure);
    return figure;
  }
}
