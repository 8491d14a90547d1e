// A job is source text, generated so that handlers are distinct functions, as in a real program, and
// each class is sent from a place of its own. `setUp(contestant)` runs once, with `bus` and `tally`
// in scope, and `round` is what is timed.
import { churn } from './churn.mjs';
import { filters } from './filters.mjs';
import { frame, parade, scene, shots } from './game.mjs';
import { five, hierarchy, listeners, mixed, one, wide } from './sending.mjs';

export const jobs = {
  frame,
  scene,
  parade,
  shots,
  filters,
  listeners,
  hierarchy,
  churn,
  mixed,
  wide,
  five,
  one,
};
