import { sliceDetections, type Detections } from '../../domain/detections/batch.js';
import type { Incident } from '../../domain/messages/incident.js';
import { arrivalMs } from '../sorter.js';
import type { EmbeddedRuntime, Outcome, Step, StepObserver } from './runtime.js';
import type { StateReader } from '../store/table.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../support/time.js';
import { TICK_MS } from '../stage.js';

/** A recording has thousands of arrivals, and waiting for the disk after each would take most of the time. */
const STEPS_PER_COMMIT = 500;

function* rowSteps(batches: Iterable<Detections>): Generator<Step> {
  for (const batch of batches) {
    for (let start = 0, end = 1; start < batch.length; start = end++) {
      const now = arrivalMs(batch, start);
      while (end < batch.length && arrivalMs(batch, end) === now) end++;
      yield { now, intake: { detections: sliceDetections(batch, start, end), rejections: [] } };
    }
  }
}

/** Puts each reading of the incident feed among `steps`, at its time. */
function* withListings(steps: Iterable<Step>, listings: readonly Incident[]): Generator<Step> {
  let next = 0;
  function* listedBy(until: number): Generator<Step> {
    while (next < listings.length && listings[next].seen_at <= until) {
      const [start, now] = [next, listings[next].seen_at];
      while (listings.at(next)?.seen_at === now) next++;
      yield { now, inputs: { incidents: listings.slice(start, next) } };
    }
  }
  for (const step of steps) {
    yield* listedBy(step.now);
    yield step;
  }
  yield* listedBy(Infinity);
}

/** Cuts batches and listings, each in order of arrival, into one step for each arrival, with ticks between. */
export function* arrivalSteps(
  batches: Iterable<Detections>,
  listings: readonly Incident[] = [],
): Generator<Step> {
  let lastTick: number | undefined;
  for (const step of withListings(rowSteps(batches), listings)) {
    lastTick ??= step.now;
    if (step.now - lastTick >= TICK_MS) yield { now: (lastTick = step.now) };
    yield step;
  }
}

/** Adds a step that does nothing at `hour` of each day, after all that had arrived by then. */
function* withDailyPause(steps: Iterable<Step>, hour: number): Generator<Step> {
  const pauseOn = (ms: number): number => Math.floor(ms / MS_PER_DAY) * MS_PER_DAY + hour * MS_PER_HOUR;
  let [next, last]: (number | undefined)[] = [];
  for (const step of steps) {
    next ??= pauseOn(step.now) + (pauseOn(step.now) < step.now ? MS_PER_DAY : 0);
    for (; next < step.now; next += MS_PER_DAY) yield { now: next, inputs: {} };
    last = step.now;
    yield step;
  }
  if (last !== undefined && next === pauseOn(last)) yield { now: next, inputs: {} };
}

const isPause = (inputs: Step['inputs']): boolean => inputs !== undefined && !inputs.incidents;

/** The steps of each commit. */
function* commitsOf(all: Iterable<Step>): Generator<Step[]> {
  const steps: Step[] = [];
  for (const step of all) if (steps.push(step) === STEPS_PER_COMMIT) yield steps.splice(0);
  if (steps.length > 0) yield steps;
}

/** `nextAt` is the time of the next step, or infinite where that is not known. */
export type ReplayObserver = (
  ...step: [...Parameters<StepObserver>, nextAt: number]
) => ReturnType<StepObserver>;

/** Feeds rows as they once arrived, with that time as the clock. Yields what each commit made durable. */
export async function* replay(
  runtime: EmbeddedRuntime,
  batches: Iterable<Detections>,
  observe?: ReplayObserver,
  listings?: readonly Incident[],
  daily?: { hour: number; look: (state: StateReader, now: number) => Promise<void> },
): AsyncGenerator<Outcome[]> {
  const arrivals = arrivalSteps(batches, listings);
  for (const steps of commitsOf(daily ? withDailyPause(arrivals, daily.hour) : arrivals)) {
    let at = 0;
    yield await runtime.run(steps, (outcome, state) => {
      const { inputs } = steps[at++];
      if (isPause(inputs)) return daily?.look(state, outcome.now);
      const next = steps.find((step, index) => index >= at && !isPause(step.inputs));
      return observe?.(outcome, state, next?.now ?? Infinity);
    });
  }
}
