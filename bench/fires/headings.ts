import { wrapLongitude } from '../../lib/domain/geo/distance.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { headingOf } from '../../services/tracker/index.js';
import { median } from '../harness/statistics.js';
import { passesUpTo, percent, type Season } from './season.js';

/** Longer than the time that a heading looks back, so that no growth counts in both. */
const STEP_MS = 15 * MS_PER_HOUR;

/** Whether a large fire goes on the way that it has been going. */
export function headingReport({ wildfires }: Season): string {
  const turns: number[] = [];
  for (const fire of wildfires.filter(({ listing }) => (listing?.acres ?? 0) >= 1000)) {
    let before: { degrees: number | null; minute: number } | undefined;
    for (let at = fire.firstSeenAt + STEP_MS / 3; at < fire.lastSeenAt + STEP_MS; at += STEP_MS) {
      const passes = passesUpTo(fire.passes, at);
      if (passes.length === 0) continue;
      const now = { degrees: headingOf(passes), minute: passes[passes.length - 1].minute };
      const isNewGrowth = before && (now.minute - before.minute) * 60_000 >= STEP_MS - MS_PER_HOUR;
      if (isNewGrowth && before?.degrees != null && now.degrees !== null)
        turns.push(Math.abs(wrapLongitude(now.degrees - before.degrees)));
      before = now;
    }
  }
  const held = percent(turns.filter((degrees) => degrees <= 45).length, turns.length);
  return `Headings 15 hours apart differ by a median ${median(turns)}°, and by at most 45° in ${held} of ${turns.length} pairs (chance: 90° and 25%).`;
}
