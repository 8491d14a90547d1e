// Compiled, never run, with standard and with legacy decorators.
import {
  handles,
  hermes,
  Message,
  MessageQueue,
  type Middleware,
  observe,
  RequestMessage,
  responds,
  sendOnCreate,
  STOP,
  stream,
  type Via,
  waitFor,
} from 'boo-messenger';
import { recordHermes, TestMessenger } from 'boo-messenger/testing';
import { from, type Observable } from 'rxjs';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value's type is exactly `Expected`, so `any` does not pass. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;
// @ts-expect-error the check itself can fail
is<number>()(JSON.parse(''));

abstract class Ball extends Message {
  abstract readonly player: string;
}
class Kick extends Ball {
  static messageName = 'Kick';
  constructor(
    readonly player: string,
    readonly power = 1,
  ) {
    super();
  }
}
@sendOnCreate
class Note extends Message {
  constructor(readonly text: string) {
    super();
  }
}
class GetScore extends RequestMessage<number> {}
class FetchName extends RequestMessage<Promise<string>> {}
const isKick = (message: Ball): message is Kick => message instanceof Kick;

// A handler's parameter is inferred, and it may return anything.
hermes.on(Ball, (message) => is<Ball>()(message));
hermes.on([Kick, Note], (message) => is<Kick | Note>()(message));
hermes.on([Kick, Note] as const, (message) => is<Kick | Note>()(message));
hermes.on(Ball, (message) => is<Kick>()(message), { filter: isKick, once: true });
hermes.on(Ball, (message) => is<Ball>()(message), { filter: (message) => !!message.player });
hermes.on(Kick, (message) => [message].push(message), { scheduler: requestAnimationFrame });
hermes.on(Kick, () => STOP, { scheduler: new MessageQueue(hermes).schedule });
Ball.on((message) => is<Ball>()(message));
Ball.on((message) => is<Kick>()(message), { filter: isKick });
Kick.on((message: Ball) => message, { filter: (message) => message.power > 1 });
// @ts-expect-error a Ball need not be a Kick
hermes.on(Ball, (message: Kick) => message);
// @ts-expect-error nor here
Ball.on((message: Kick) => message);
// @ts-expect-error not a message class
hermes.on(Date, () => {});
// @ts-expect-error no such option
hermes.on(Kick, () => {}, { priorty: 1 });
// @ts-expect-error listen has no once
hermes.listen({ onMsg() {} }, { once: true });
hermes.listen(Kick, { onMsg() {} }, { filter: (message) => message.power > 1 });

// Only messages can be sent.
is<boolean>()(hermes.send(new Kick('Ada')));
is<Kick>()(Kick.send('Ada', 2));
is<Note>()(Note.send('Hi'));
// @ts-expect-error a class is not an instance
hermes.send(Kick);
// @ts-expect-error a number
hermes.send(42);
// @ts-expect-error a plain object
hermes.send({});
// @ts-expect-error a copy
hermes.send({ ...new Kick('Ada') });
// @ts-expect-error the wrong argument
Kick.send(7);
// @ts-expect-error a missing argument
Note.send();
// @ts-expect-error an abstract class
Ball.send();

// Replies are inferred.
is<number>()(hermes.request(new GetScore()));
is<number[]>()(hermes.requestAll(new GetScore()));
is<Promise<string>>()(hermes.request(new FetchName()));
hermes.respond(FetchName, async (request) => {
  is<FetchName>()(request);
  return 'Ada';
});
// @ts-expect-error the wrong reply
hermes.respond(GetScore, () => 'three');
// @ts-expect-error not a request
hermes.request(new Kick('Ada'));

is<Kick | undefined>()(hermes.latest(Kick));
is<Promise<Ball>>()(waitFor(hermes, Ball, { timeout: 1 }));
is<Promise<Kick>>()(waitFor(hermes, Ball, { filter: isKick }));
is<AsyncIterableIterator<Kick>>()(stream(hermes, Ball, { filter: isKick }));
is<Observable<Kick>>()(from(observe(hermes, Kick)));
is<Kick[]>()(new TestMessenger().sent(Kick));

export class Listener {
  constructor() {
    hermes.listen(this, { weak: true });
  }

  @handles(Kick) exact(_message: Kick) {}
  @handles(Kick) wider(_message: Ball) {}
  @handles(Kick) none() {}
  @handles([Kick, Note]) union(_message: Kick | Note) {}
  @handles(Ball, { filter: isKick }) narrowed(_message: Kick) {}
  @handles(Kick, { filter: (message) => message.power > 1 }) filtered(_message: Kick) {}
  @handles(Kick) private hidden(_message: Kick) {}
  @handles(Kick) field = (_message: Kick) => 1;
  @handles(Kick) private hiddenField = (_message: Kick) => 1;
  @handles() inferred(_message: Kick) {}
  @handles({ filter: (message: Kick) => message.power > 1 }) inferredToo(_message: Kick) {}
  @responds(GetScore) score(_request: GetScore) {
    return 3;
  }

  // @ts-expect-error another class
  @handles(Kick) other(_message: Note) {}
  // @ts-expect-error a subclass
  @handles(Ball) narrower(_message: Kick) {}
  // @ts-expect-error half of the union
  @handles([Kick, Note]) half(_message: Kick) {}
  // @ts-expect-error a private method is checked too
  @handles(Kick) private hiddenWrong(_message: Note) {}
  // @ts-expect-error and so is a field
  @handles(Kick) wrongField = (_message: Note) => {};
  // @ts-expect-error not a function
  @handles(Kick) count = 3;
  // @ts-expect-error weak belongs to an instance
  @handles(Kick, { weak: true }) weak() {}
  // @ts-expect-error the wrong reply
  @responds(GetScore) wrongScore() {
    return 'three';
  }
}

abstract class Family extends Message {
  protected constructor(readonly surname: string) {
    super();
  }
}
hermes.on(Family, (message) => is<Family>()(message));
hermes.on([Family], (message) => is<Family>()(message));
Family.on((message) => is<Family>()(message));
is<Family | undefined>()(hermes.latest(Family));
is<Promise<Family>>()(waitFor(hermes, Family));
export class Relative {
  @handles(Family) greet(_: Family): void {}
}
// @ts-expect-error a plain function is no message class
hermes.on(Math.max, () => {});

class GetPrice extends RequestMessage<number> {
  readonly item = 'ball';
}
class FetchPrice extends RequestMessage<Promise<number>> {}
is<Promise<number>>()(hermes.requestAsync(new GetPrice(), { timeout: 5 }));
is<Promise<number>>()(hermes.requestAsync(new FetchPrice()));
// @ts-expect-error only requestAsync has options
hermes.request(new GetPrice(), { timeout: 5 });

hermes.intercept(GetPrice, (request, next) => request.item.length + next());
hermes.intercept(FetchPrice, (_, next) => next().catch(() => 0));
// @ts-expect-error a synchronous request cannot get an asynchronous reply
hermes.intercept(GetPrice, async (_, next) => next());
// @ts-expect-error the reply is a number
hermes.intercept(GetPrice, () => 'free');
// @ts-expect-error only a request has a reply
hermes.intercept(Family, () => 0);

hermes.use(Family, (message, next, { via }) => {
  is<Family>()(message);
  is<Via>()(via);
  return next();
});
const logging: Middleware = (_, next, { via }) => via === 'send' && next();
const passing: Middleware = (_, next) => next();
const composed: Middleware = (message, next) => passing(message, next);
for (const each of [logging, composed]) hermes.use(each, { signal: new AbortController().signal });
// @ts-expect-error middleware for all messages cannot ask for one class
hermes.use((message: Family, next: () => unknown) => next());

is<Family[]>()(recordHermes().sent(Family));
export async function readOne(): Promise<void> {
  await using families = stream(hermes, Family, { replay: true });
  for await (const message of families) is<Family>()(message);
}
