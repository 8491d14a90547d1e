// What a run has to reach, for its agreement to mean much.
import { wasToldEarly } from './compare.js';
import {
  ASYNC_MIDDLEWARE,
  CHANNELS,
  isRequest,
  isSynchronous,
  PAUSES,
  SYNC_MIDDLEWARE,
  WAYS,
} from './programs.js';

const stagesPlayed = ({ stages, depth }) => stages.slice(0, depth + 1);

const hasStage = (test) => (program) => stagesPlayed(program).some(test);
const hasMiddleware = (kind, pause) => (program) =>
  program.middleware.some((each) => each.kind === kind && each.pause === pause);
const hasWorker = (test) =>
  hasStage(({ way, workers }) => workers.some((worker) => test(worker, isRequest(way))));

/** Each is asked of a program that both releases finished, and of the first one's results. */
const FEATURES = {
  'over 20,000 sends': (_, results) => results.size > 20_000,
  'chain of 1,000 or more': ({ depth }) => depth >= 1000,
  'wholly synchronous': isSynchronous,
  'with onError': ({ onError }) => onError,
  'without onError': ({ onError }) => !onError,
  'sync handler': hasWorker(({ isAsync }, responds) => !isAsync && !responds),
  'async handler': hasWorker(({ isAsync }, responds) => isAsync && !responds),
  'sync responder': hasWorker(({ isAsync }, responds) => !isAsync && responds),
  'async responder': hasWorker(({ isAsync }, responds) => isAsync && responds),
  'awaits before it sends': hasWorker(({ before }) => before),
  'awaits after it sends': hasWorker(({ after }) => after),
  'corrected result': (program, results) =>
    [...results.values()].some((result) => wasToldEarly(program, result)),
};
for (const way of WAYS) FEATURES[way] = hasStage((stage) => stage.way === way);
for (const kind of CHANNELS) FEATURES[`channels: ${kind}`] = ({ channels }) => channels === kind;
for (const kind of SYNC_MIDDLEWARE) FEATURES[`middleware ${kind}`] = hasMiddleware(kind);
for (const kind of ASYNC_MIDDLEWARE) {
  for (const pause of PAUSES) {
    FEATURES[`middleware ${kind} next, for a ${pause}`] = hasMiddleware(kind, pause);
  }
}

const UNFINISHED = 'not finished by the first release';

/** They start at zero, so that what was never reached shows. */
export const counts = Object.fromEntries(
  [...Object.keys(FEATURES), UNFINISHED].map((name) => [name, 0]),
);

export function countFinished(program, results) {
  for (const [name, isIn] of Object.entries(FEATURES)) if (isIn(program, results)) counts[name]++;
}

export function countUnfinished() {
  counts[UNFINISHED]++;
}
