import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { eslintProject } from '../support/eslint-project.js';

/** A line that should be marked ends with the id of its message, and any suggestion. */
function expectMarks(source, otherFiles = {}) {
  const project = eslintProject({ 'src/listeners.ts': source, ...otherFiles });
  const expected = source
    .split('\n')
    .flatMap((line, index) => /\S \/\/ (.*)/.exec(line)?.[1].replace(/^/, `${index + 1}: `) ?? []);
  const messages = project.lint('handlers', ['src/listeners.ts']);
  const marks = messages.map(({ line, messageId, suggestions = [] }) =>
    [`${line}: ${messageId}`, ...suggestions.map(({ fix }) => fix.text)].join(' '),
  );
  expect(marks).toEqual(expected);
  return messages.map(({ message }) => message);
}

test('a name that a package hides is marked only where it is known to be wrong', () => {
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

    export class Right {
      onMsgGoalScored() {}
      onMsgYellowCard() {}
      onMsgRequested() {}
      onMsgGoal(_: MatchEvent) {}
      onMsgScored(_: { by: string }) {}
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
  expectMarks(source, { 'node_modules/match/index.d.ts': declarations });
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
