import { isLarge, matcherOf, type Incident } from '../../../lib/ml/backtest/index.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { sizeCells } from '../../observer/index.js';
import { featuresOf, type Features } from '../../scorer/index.js';
import { isHeldOut } from './options.js';
import { PLAINLY_LARGE_CELLS, type Snapshot } from './recording.js';
import type { Study } from './study.js';

export interface Example extends Features {
  view: string;
  fire_id: string;
  at: string;
  /** One value for all splinters and views of a large fire, so that no split parts them. */
  event: string;
  /** `at`, but for rows that are held out: those are moved into the test days. */
  split_at: string;
  weight: number;
  large: number;
}

/** A fire's last snapshot in each hour, up to when it was plainly large or had been listed so for a day. */
function examplesOfView(
  view: string,
  snapshots: readonly Snapshot[],
  { incidents, background, options }: Study,
): Example[] {
  const match = matcherOf(incidents.filter(isLarge));
  const settled = new Set<Incident>();
  const byFire = new Map<string, Map<number, Example>>();
  for (const { now, fire, evidence } of snapshots) {
    if (!evidence) continue;
    const incident = match(evidence, now);
    if (incident && (settled.has(incident) || now > incident.listedAt + MS_PER_DAY)) continue;
    if (incident && sizeCells(evidence) >= PLAINLY_LARGE_CELLS) settled.add(incident);
    const isTest = [now, incident?.discoveredAt ?? now].some((ms) =>
      isHeldOut(Math.floor(ms / MS_PER_DAY), options),
    );
    const hours = byFire.get(fire.id) ?? new Map<number, Example>();
    byFire.set(fire.id, hours);
    hours.set(Math.floor(now / MS_PER_HOUR), {
      view,
      fire_id: fire.id,
      at: isoOfMs(now),
      event: incident ? `${incident.name} ${isoOfMs(incident.discoveredAt)}` : fire.id,
      split_at: isoOfMs(isTest ? Math.max(now, options.judgedOn.from * MS_PER_DAY) : now),
      ...featuresOf(evidence, background),
      weight: 1,
      large: Number(incident !== undefined),
    });
  }
  // A fire's hours are far from independent, but each is a chance to alert.
  return [...byFire.values()].flatMap((hours) =>
    Array.from(hours.values(), (example) => ({ ...example, weight: 1 / Math.sqrt(hours.size) })),
  );
}

export const examplesOf = (study: Study): Example[] =>
  Object.entries(study.recordings).flatMap(([view, snapshots]) => examplesOfView(view, snapshots, study));
