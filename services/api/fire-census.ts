import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Fire } from '../../lib/domain/messages/fire.js';
import { MS_PER_DAY, dayOfMinute, isoOfDay, minuteOfMs } from '../../lib/support/time.js';
import { countyTotals, parseSatellites } from '../aggregator/index.js';
import { scoresOf } from '../scorer/index.js';
import { firesBurning, type FoundFire } from '../tracker/index.js';
import type { ApiContext } from './context.js';

/** By polar pixels, largest first. A fire that only GOES has seen has none. */
export const SIZE_BANDS = [
  ['100+', 100],
  ['20-99', 20],
  ['5-19', 5],
  ['1-4', 1],
  ['0', 0],
] as const;

export interface DayCensus {
  day: 'today' | 'yesterday';
  satellites: 'polar' | 'goes';
  detections: number;
  frpMw: number;
  counties: number;
}

/** The whole country at a glance. */
export interface Census {
  /** Those seen in the last 24 hours. */
  fires: (Fire & { probability: number | null })[];
  days: DayCensus[];
  now: number;
}

const CHUNK = 500;

export const sumOf = <Item>(items: readonly Item[], valueOf: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0);

export async function takeCensus({ runtime: { state }, directory, clock }: ApiContext): Promise<Census> {
  const now = clock();
  const found: FoundFire[] = [];
  for await (const fire of firesBurning(state, {
    fromMinute: minuteOfMs(now - MS_PER_DAY),
    toMinute: Infinity,
  })) {
    if (found.push(fire) % CHUNK === 0) await yieldToOthers();
  }
  const scores = await scoresOf(state, found);

  const today = dayOfMinute(minuteOfMs(now));
  const days: DayCensus[] = [];
  for (const satellites of ['polar', 'goes'] as const) {
    const query = { from: today - 1, to: today, by: 'day', satellites: parseSatellites(satellites) } as const;
    const both = await countyTotals(state, directory, query);
    for (const [back, day] of (['today', 'yesterday'] as const).entries()) {
      const rows = both.filter(({ date }) => date === isoOfDay(today - back));
      const [detections, frpMw] = [
        sumOf(rows, (row) => row.detections),
        sumOf(rows, (row) => row.fire_intensity),
      ];
      days.push({ day, satellites, detections, frpMw, counties: rows.length });
    }
  }
  return {
    fires: found.map(({ fire }, index) => ({ ...fire, probability: scores[index].probability })),
    days,
    now,
  };
}
