import { sliceDetections, type Detections } from '../../domain/detections/batch.js';
import { arrivalMs } from '../sorter.js';
import type { EmbeddedRuntime, Outcome, Step, StepObserver } from './runtime.js';
import { TICK_MS } from '../stage.js';

/** A recording has thousands of arrivals, and waiting for the disk after each would take most of the time. */
const STEPS_PER_COMMIT = 500;

/** Cuts batches that are in order of arrival into one step for each arrival, with ticks between. */
export function* arrivalSteps(batches: Iterable<Detections>): Generator<Step> {
  let lastTick: number | undefined;
  for (const batch of batches) {
    for (let start = 0, end = 1; start < batch.length; start = end++) {
      const now = arrivalMs(batch, start);
      while (end < batch.length && arrivalMs(batch, end) === now) end++;
      lastTick ??= now;
      if (now - lastTick >= TICK_MS) yield { now: (lastTick = now) };
      yield { now, intake: { detections: sliceDetections(batch, start, end), rejections: [] } };
    }
  }
}

/** Feeds rows as they once arrived, with that time as the clock. Yields what each commit made durable. */
export async function* replay(
  runtime: EmbeddedRuntime,
  batches: Iterable<Detections>,
  observe?: StepObserver,
): AsyncGenerator<Outcome[]> {
  const steps: Step[] = [];
  for (const step of arrivalSteps(batches)) {
    if (steps.push(step) === STEPS_PER_COMMIT) yield await runtime.run(steps.splice(0), observe);
  }
  if (steps.length > 0) yield await runtime.run(steps, observe);
}
