import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { eslintProject, expectMarksIn } from '../support/eslint-project.js';

function expectMarks(source, otherFiles = {}) {
  const project = eslintProject({ 'src/listeners.ts': source, ...otherFiles });
  return expectMarksIn(project, 'src/listeners.ts');
}

test('where a package hides a name, the rule says that it cannot see', () => {
  const declarations = `
    import { Message, RequestMessage } from 'boo-messenger';
    export declare abstract class MatchEvent extends Message {}
    export declare class GoalScoredV2 extends MatchEvent { static messageName: string; by: string }
    export declare class Booked extends MatchEvent { static get messageName(): string }
    export declare class Corner extends MatchEvent { static readonly messageName = "Flag" }
    export declare class Offside extends MatchEvent {}
    export declare class GetTeam extends RequestMessage<string> { static messageName: string }`;
  const source = `
    import { Message } from 'boo-messenger';
    import type { Booked, Corner, GetTeam, GoalScoredV2, MatchEvent } from 'match';
    class Whistle extends Message {}

    export class Unknown {
      onMsgGoalScored() {} // cannotSee
      onMsgYellowCard() {} // cannotSee
      onMsgRequested() {} // cannotSee
      onMsgGoal(_: MatchEvent) {} // cannotSee
      onMsgScored(_: { by: string }) {} // cannotSee
    }

    export class Right {
      onMsgGoalScoredV2() {}
      onMsgCard(_: Booked | Whistle) {}
      onMsgWhistled(_: Booked) {}
      onMsgBooked(_: GoalScoredV2) {}
      onMsgFlag(_: Corner) {}
    }

    export class Wrong {
      onMsgWistle() {} // misspelt onMsgWhistle
      onMsgOfside(_: MatchEvent) {} // misspelt onMsgOffside
      onMsgCorner(_: Corner) {} // misspelt onMsgFlag
      onMsgWeather(_: Whistle) {} // noClass
      onMsgGoalScored(_: Whistle) {} // noClass
      onMsgBooked(_: Whistle) {} // wrongParameter
      onMsgWhistle(_: MatchEvent) {} // wrongParameter
      onMsgTeam(_: GetTeam) {} // request
    }`;
  expect(expectMarks(source, { 'node_modules/match/index.d.ts': declarations })).toContain(
    'onMsgGoalScored matches no known name, and this rule cannot see the messageName of GoalScoredV2, which is in another package. Export a list from defineMessages in that package, or type the parameter as the very class that the method is for.',
  );
});

test('a static or #private method is marked, unless something else may subscribe it', () => {
  const source = `
    import { handles, hermes, Message } from 'boo-messenger';
    export class Saved extends Message {}
    export class Closed extends Message {}
    class Opened extends Message {}
    const subscribed = (_: unknown, __: unknown) => {};

    export class Wrong {
      static onMsgSaved() {} // static
      static onMsgClosed = () => {}; // static
      static onMsgSvaed() {} // static
      static onMsgWeather(_: Saved) {} // static
      static onMsg() {} // static
      static #onMsgOpened() {} // static
      #onMsgSaved() {} // private
      #OnMsgClosed = () => {}; // private
    }

    export class Right<T> {
      @handles(Saved) #onMsgSaved() {}
      @subscribed #onMsgAnything() {}
      #onMsgClosed(_?: T) {}
      #onMsgCount = 0;
      private onMsgOpened() {}
      static onMsgSaved() {}
      static onMsgClosed() {}
      constructor() {
        hermes.on(Closed, () => this.#onMsgClosed());
        hermes.on(Closed, Right['onMsgClosed']);
      }
    }`;
  const main = `
    import { Right, Saved } from './listeners.js';
    Saved.on(Right.onMsgSaved);`;
  expect(expectMarks(source, { 'src/main.ts': main })).toEqual(
    expect.arrayContaining([
      'onMsgSaved is static, so it will never run. Remove "static" and listen with an instance, or pass it to on().',
      '#onMsgSaved is hidden from listen(), so it will never run. Remove the "#", or give it @handles.',
    ]),
  );
});

test('a method that is named after a request is marked', () => {
  const source = `
    import { Message, RequestMessage, responds } from 'boo-messenger';
    abstract class Query<R> extends RequestMessage<R> {}
    class GetScore extends Query<number> {}
    class Save extends RequestMessage<Promise<void>> {}
    class Ping extends RequestMessage<string> {}
    namespace plain { export class Ping extends Message {} }

    export class Wrong {
      onMsgGetScore() { return 3; } // request
      async onMsgSave(_: Save) {} // request
      onMsgQuery = () => {}; // request
      onMsgPing(_: Ping) {} // request
      onMsgRequest() { return 3; } // request
    }
    export const literal = {
      onMsgGetScore: (_: RequestMessage<number>) => 3, // request
    };

    export class Right {
      @responds(GetScore) onMsgGetScore() { return 3; }
      onMsgPing() {}
      async onMsgRequest() {}
      onMsgSave(_: RequestMessage<unknown>) {}
    }`;
  expect(expectMarks(source)).toContain(
    'onMsgGetScore does not run when GetScore is requested. To answer it, use @responds(GetScore). To watch it, use middleware.',
  );
});

test('a class that implements Listener or ListenerOfAll is checked like any other', () => {
  const ball = `
    import { Message } from 'boo-messenger';
    export class Kicked extends Message {}
    export class Stopped extends Message {}`;
  const source = `
    import { defineMessages, type Listener, type ListenerOfAll } from 'boo-messenger';
    import * as ball from './ball.js';
    const messages = defineMessages(ball);
    export class Right implements Listener<Right, typeof messages> {
      onMsgKicked(_: ball.Kicked) {}
    }
    export class RightForAll implements ListenerOfAll<RightForAll, typeof ball, 'Kicked'> {
      onMsgStopped = () => {};
    }
    export class Wrong implements Listener<Wrong, typeof messages> {
      onMsgKiked() {} // misspelt onMsgKicked
    }
    export class WrongForAll implements ListenerOfAll<WrongForAll, typeof messages> {
      onMsgKicked(_: ball.Stopped) {} // wrongParameter
    }`;
  const project = eslintProject({ 'src/listeners.ts': source, 'src/ball.ts': ball });
  expectMarksIn(project, 'src/listeners.ts');
  expect(project.lint('message-name', ['src'])).toEqual([]);
});

test('a copied messageName is marked, and one that is meant is not', () => {
  const other = `
    import { Message } from 'boo-messenger';
    export class Saved extends Message { static messageName = 'Saved' }
    export class Closed extends Message {}
    export class OpenedV2 extends Message { static messageName = 'Opened' }`;
  const source = `
    import { defineMessages, Message } from 'boo-messenger';
    import { Foul } from 'match';
    class GoalMessage extends Message { static messageName = 'Goal' }
    class Corner extends Message { static messageName = 'Goal' } // copiedName
    class Shut extends Message { static get messageName() { return 'ClosedMessage' } } // copiedName

    class Saved extends Message { static messageName = 'Saved' }
    class OpenedV2 extends Message { static messageName = 'Opened' }
    class Renamed extends Message { static messageName = 'OldName' }
    class Inherits extends Renamed {}

    class Kicked extends Message { static messageName = 'KickedMessage' }
    class Headed extends Message { static messageName = 'Kicked' } // keyDisagrees
    class Thrown extends Message { static messageName = 'Thrown' } // keyDisagrees
    class Stored extends Message { static messageName = 'Saved' }
    defineMessages({ Kicked, Headed, Tossed: Thrown, Saved: Stored });
    defineMessages({ Offence: Foul }); // keyDisagrees`;
  const match = `
    import { Message } from 'boo-messenger';
    export declare class Foul extends Message { static readonly messageName = "Foul" }`;
  const files = { 'src/other.ts': other, 'node_modules/match/index.d.ts': match };
  expect(expectMarks(source, files)).toEqual(
    expect.arrayContaining([
      'Corner has the messageName "Goal", so onMsgGoal gets both it and GoalMessage. Change or remove this messageName.',
      'Thrown is listed as Tossed but has the messageName "Thrown", which defineMessages refuses. To keep that name on bridges, list the class under it. If it is a copy of another class, remove its messageName.',
    ]),
  );
});

test('what is marked as never running does not run', () => {
  class Saved extends Message {}
  class GetScore extends RequestMessage<number> {}
  const ran = [];
  class Listener {
    static onMsgSaved = () => ran.push('static');
    // eslint-disable-next-line no-unused-private-class-members -- that is the mistake
    #onMsgSaved = () => ran.push('private');
    onMsgGetScore = () => ran.push('request');
  }
  const messenger = new Messenger();
  expect(() => messenger.listen(Listener)).toThrow('an object as the listener');
  messenger.listen(new Listener());
  messenger.send(new Saved());
  expect(() => messenger.request(new GetScore())).toThrow('no responder');
  expect(ran).toEqual([]);
  messenger.send(new GetScore());
  expect(ran).toEqual(['request']);
});
