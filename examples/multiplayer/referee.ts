// The game of one room. It knows only messages, and not where its players are connected.
import type { Listener, Messenger } from 'boo-messenger';
import type { messages } from './message-list.js';
import {
  Goal,
  PITCH,
  type Player,
  type PlayerSteered,
  type Point,
  Positions,
  Score,
  type Team,
} from './messages.js';

export const TICKS_PER_SECOND = 30;

// In units of the pitch, and ticks.
const RUN = 1.1;
const KICK = 2.4;
const FRICTION = 0.965;
const REACH = 3.4;
const BALL_RADIUS = 1.2;
const TICKS_OF_CHEERING = 40;
const TICKS_UNTIL_GONE = 90;
const START_LINES = [16, 44, 8, 52];

interface Runner extends Player {
  readonly team: Team;
  readonly home: Point;
  at: Point;
  to: Point | null;
  lastHeard: number;
}

export class Referee implements Listener<Referee, typeof messages> {
  private readonly runners = new Map<string, Runner>();
  private readonly goals = { red: 0, blue: 0 };
  private ball = centreSpot();
  private speed: Point = { x: 0, y: 0 };
  private lastTouch = '';
  private ticks = 0;
  private kickOffAt = 0;

  constructor(private readonly room: Messenger) {}

  onMsgPlayerSteered({ player, to }: PlayerSteered): void {
    const runner = this.runners.get(player.id) ?? this.admit(player);
    runner.to = to;
    runner.lastHeard = this.ticks;
  }

  onMsgScoreWanted(): void {
    this.announceScore();
  }

  announceScore(): void {
    this.room.retain(new Score({ ...this.goals }));
  }

  tick(): void {
    this.ticks++;
    for (const { id, lastHeard } of this.runners.values())
      if (this.ticks - lastHeard > TICKS_UNTIL_GONE) this.runners.delete(id);
    if (this.runners.size === 0) return;
    if (this.ticks === this.kickOffAt) this.lineUp();
    if (this.ticks > this.kickOffAt) {
      this.runners.forEach((runner) => this.run(runner));
      this.roll();
    }
    const players = [...this.runners.values()].map(({ id, name, team, at }) => ({
      id,
      name,
      team,
      at,
    }));
    this.room.send(new Positions(this.ball, players));
  }

  private admit(player: Player): Runner {
    const reds = [...this.runners.values()].filter(({ team }) => team === 'red').length;
    const blues = this.runners.size - reds;
    const team = reds <= blues ? 'red' : 'blue';
    const y = START_LINES[Math.min(reds, blues) % START_LINES.length]!;
    const home = { x: team === 'red' ? 30 : 70, y };
    const runner: Runner = { ...player, team, home, at: home, to: null, lastHeard: this.ticks };
    this.runners.set(player.id, runner);
    return runner;
  }

  private run(runner: Runner): void {
    if (runner.to === null) return;
    const step = toward(runner.at, runner.to, Math.min(RUN, distance(runner.at, runner.to)));
    runner.at = { x: runner.at.x + step.x, y: runner.at.y + step.y };
    if (distance(runner.at, this.ball) > REACH) return;
    this.speed = toward(runner.at, this.ball, KICK);
    this.lastTouch = runner.name;
  }

  private roll(): void {
    const { ball, speed } = this;
    const next = { x: ball.x + speed.x, y: ball.y + speed.y };
    const isBetweenPosts = Math.abs(next.y - PITCH.height / 2) < PITCH.goal / 2;
    const x = isBetweenPosts ? next.x : inside(next.x, PITCH.width);
    const y = inside(next.y, PITCH.height);
    this.ball = { x, y };
    this.speed = {
      x: speed.x * (x === next.x ? FRICTION : -FRICTION),
      y: speed.y * (y === next.y ? FRICTION : -FRICTION),
    };
    if (x < 0 || x > PITCH.width) this.award(x < 0 ? 'blue' : 'red');
  }

  private award(team: Team): void {
    this.goals[team]++;
    this.kickOffAt = this.ticks + TICKS_OF_CHEERING;
    this.room.send(new Goal(team, this.lastTouch));
    this.announceScore();
  }

  private lineUp(): void {
    this.ball = centreSpot();
    this.speed = { x: 0, y: 0 };
    for (const runner of this.runners.values()) runner.at = runner.home;
  }
}

const centreSpot = (): Point => ({ x: PITCH.width / 2, y: PITCH.height / 2 });

const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y);

const inside = (value: number, size: number): number =>
  Math.min(Math.max(value, BALL_RADIUS), size - BALL_RADIUS);

function toward(from: Point, to: Point, length: number): Point {
  const scale = length / (distance(from, to) || 1);
  return { x: (to.x - from.x) * scale, y: (to.y - from.y) * scale };
}
