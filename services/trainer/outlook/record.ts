// Plays a recording through the real stages, and notes what they knew of each burning wildfire at some hours.
import { concatDetections, type Detections } from '../../../lib/domain/detections/batch.js';
import type { Incident } from '../../../lib/domain/messages/incident.js';
import type { Situation } from '../../../lib/domain/outlooks/situation.js';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { arrivalSteps } from '../../../lib/runtime/embedded/replay.js';
import { arrivalMs } from '../../../lib/runtime/sorter.js';
import { node, together } from '../../../lib/runtime/stage.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import type { Log } from '../../../lib/support/log.js';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { observer } from '../../observer/index.js';
import { situationsAt } from '../../outlooks/index.js';
import { registrar } from '../../registrar/index.js';
import { extrasOf, pixelRule, scorer, watchModel } from '../../scorer/index.js';
import { tracker } from '../../tracker/index.js';
import { runtimeUpTo, sortedDetections } from '../detections.js';

export interface Recording {
  /** In time order. */
  situations: Situation[];
  /** Every row, in order of arrival. */
  detections: Detections;
}

/** Calls `look` at each full hour, with the state of what had arrived by then. Gives every row, in order of arrival. */
export async function playHours(
  paths: string[],
  listings: readonly Incident[],
  look: (state: StateReader, now: number) => Promise<void>,
  log: Log,
): Promise<Detections> {
  const model = watchModel(undefined, log).current();
  const knownHeat = model && extrasOf(model);
  // prettier-ignore
  const runtime = runtimeUpTo(
    node({ name: 'tracker',   from: 'detections', to: ['sightings'], partition: 'landmass', stage: together(tracker(), 'fires', observer(() => knownHeat)) }),
    node({ name: 'registrar', from: 'incidents',  to: ['sightings'], partition: 'single',   stage: registrar() }),
    node({ name: 'scorer',    from: 'sightings',  to: ['alerts'],    partition: 'single',   stage: scorer(shippedBoundaries(), () => pixelRule, { publicUrl: undefined }) }),
  );
  const rows: Detections[] = [];
  const arrived: Detections[] = [];
  const listed: Incident[] = [];
  // Wildfires do not depend on how their input is batched, so an hour's goes in at once.
  const endHour = async (hour: number): Promise<void> => {
    const now = hour * MS_PER_HOUR;
    const [detections, incidents] = [concatDetections(arrived.splice(0)), listed.splice(0)];
    rows.push(detections);
    await runtime.run([{ now, intake: { detections, rejections: [] }, inputs: { incidents } }, { now }]);
    await look(runtime.state, now);
  };
  let hour: number | undefined;
  for (const { now, intake, inputs } of arrivalSteps(
    await sortedDetections(paths, arrivalMs, log),
    listings,
  )) {
    if (intake) hour ??= Math.ceil(now / MS_PER_HOUR);
    while (hour !== undefined && now > hour * MS_PER_HOUR) await endHour(hour++);
    if (intake) arrived.push(intake.detections);
    for (const incident of inputs?.incidents ?? []) listed.push(incident);
  }
  if (hour !== undefined) await endHour(hour);
  return concatDetections(rows);
}

/** `hours` are of the day, in UTC. */
export async function recordSituations(
  paths: string[],
  listings: readonly Incident[],
  hours: readonly number[],
  log: Log,
): Promise<Recording> {
  const situations: Situation[] = [];
  const look = async (state: StateReader, now: number): Promise<void> => {
    if (hours.includes((now / MS_PER_HOUR) % 24)) situations.push(...(await situationsAt(state, now)));
  };
  return { situations, detections: await playHours(paths, listings, look, log) };
}
