import { runExample } from '../support/processes.js';

const linesOf = (file) => runExample(file).trimEnd().split('\n');

test("the football match: the mascot's half-time goal is described but does not count", () => {
  const lines = linesOf('football/main.ts');
  expect(lines.slice(0, 5)).toEqual([
    'Kick-off!',
    'Ada plays it forward.',
    'Ada shoots...',
    "It's in! Ada scores!",
    'Referee: goal for the Reds.',
  ]);
  const halfTime = lines.indexOf('The players take a break.');
  expect(lines.slice(halfTime + 1, halfTime + 4)).toEqual([
    'The mascot shoots...',
    "It's in! The mascot scores!",
    'Play resumes.',
  ]);
  expect(lines.slice(-2)).toEqual([
    'Goals: Ada (Reds), Dev (Blues)',
    'Full time, after 18 kicks: Reds 1 - 1 Blues',
  ]);
});

test.each([
  [
    'game-loop.ts',
    [
      'frame 1',
      '  agent heads for 2',
      'frame 2',
      '  character walks to 1',
      'frame 3',
      '  character walks to 2',
      'frame 4',
    ],
  ],
  [
    'view-models.ts',
    [
      'settings: switch on',
      'status, opened late: tracking',
      'settings: switch off',
      'status: idle',
    ],
  ],
  [
    'logging/main.ts',
    ['The sender carries on first.', '[warning] Disk 90% full', '[error] Disk full'],
  ],
  [
    'remote-referee/worker.ts',
    [
      'Referee: out, last touched by Bo.',
      'Referee: goal for the Reds.',
      'The referee saw 2 kicks: Reds 1 - 0 Blues.',
    ],
  ],
  [
    'service/main.ts',
    [
      'requestAsync: ball',
      '  the warehouse looks up ball',
      '  the warehouse looks up ball',
      '  it costs 20',
      'requestAsync: ball',
      '  it costs 20',
      'requestAsync: goalpost',
      '  the warehouse looks up goalpost',
      '  TIMEOUT',
    ],
  ],
  ['device-commands.ts', ['WAKE: ready', 'CALIBRATE: no reply', 'READ: 21.5 C']],
])('%s', (file, lines) => {
  expect(linesOf(file)).toEqual(lines);
});
