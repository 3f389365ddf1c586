// The scorer's input is recorded once, by the real stages, and can then be played to any rule in seconds.
import type { Detections } from '../../../lib/domain/detections/batch.js';
import type { Incident } from '../../../lib/domain/messages/incident.js';
import type { Sighting } from '../../../lib/domain/messages/sighting.js';
import type { RaisedAlert } from '../../../lib/ml/backtest/index.js';
import { replay } from '../../../lib/runtime/embedded/replay.js';
import { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { DetectionSorter, arrivalMs } from '../../../lib/runtime/sorter.js';
import { node, together } from '../../../lib/runtime/stage.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { Transaction } from '../../../lib/runtime/store/transaction.js';
import type { Progress } from '../../../lib/support/log.js';
import { observer, type KnownHeat } from '../../observer/index.js';
import { registrar } from '../../registrar/index.js';
import { decide, type Rule } from '../../scorer/index.js';
import { tracker } from '../../tracker/index.js';
import { dayOf, isWithin, type Days } from './options.js';

/** What reached the scorer at one time. */
export interface Arrival {
  now: number;
  sightings: Sighting[];
}

export async function record(
  detections: Detections,
  listings: readonly Incident[],
  known: KnownHeat,
  progress: Progress,
): Promise<Arrival[]> {
  // prettier-ignore
  const runtime = new EmbeddedRuntime([
    node({ name: 'ingest',    from: 'raw',        to: ['detections'], partition: 'any',      stage: { process: async (intake) => ({ detections: intake.detections }) } }),
    node({ name: 'tracker',   from: 'detections', to: ['sightings'],  partition: 'landmass', stage: together(tracker(), 'fires', observer(() => known)) }),
    node({ name: 'registrar', from: 'incidents',  to: ['sightings'],  partition: 'single',   stage: registrar() }),
  ], new MemoryStore(), { mode: 'replay' });

  const sorter = new DetectionSorter(arrivalMs);
  sorter.add(detections);
  const arrivals: Arrival[] = [];
  let done = 0;
  try {
    for await (const outcomes of replay(runtime, sorter.sorted(), undefined, listings)) {
      for (const { now, outputs } of outcomes) {
        done += outputs.detections?.length ?? 0;
        if (outputs.sightings?.length) arrivals.push({ now, sightings: outputs.sightings });
      }
      progress.update(done / (detections.length || 1));
    }
  } finally {
    progress.stop();
  }
  return arrivals;
}

export const withoutListings = (arrivals: readonly Arrival[]): Arrival[] =>
  arrivals.filter(({ sightings }) => !sightings[0].incident);

/** Fires that began before a block still burn in it, and its own are listed and told for weeks after. */
const WARM_UP_DAYS = 14;
const AFTERMATH_DAYS = 30;

/** What must be played to judge these days. */
export function around(arrivals: readonly Arrival[], blocks: readonly Days[]): Arrival[] {
  const spans = blocks.map(({ from, to }) => ({ from: from - WARM_UP_DAYS, to: to + AFTERMATH_DAYS }));
  return arrivals.filter(({ now }) => isWithin(dayOf(now), spans));
}

/** The opening alerts that the scorer raises under `rule`. */
export async function play(arrivals: readonly Arrival[], rule: Rule): Promise<RaisedAlert[]> {
  const state = new Transaction(new MemoryStore());
  const alerts: RaisedAlert[] = [];
  for (const { now, sightings } of arrivals) {
    const { decisions } = await decide(sightings, { state, now, rule, locate: () => undefined });
    for (const { cause, wildfire, story } of decisions) {
      if (cause !== 'opened') continue;
      const { openingId, basis, probability } = story;
      const { latitude, longitude } = wildfire.listing ?? wildfire;
      const place = wildfire.name ?? '';
      alerts.push({
        id: openingId,
        openingId,
        kind: 'large-fire',
        basis,
        raisedAt: now,
        latitude,
        longitude,
        place,
        probability,
      });
    }
  }
  return alerts;
}
