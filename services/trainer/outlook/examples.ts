// An example is a place near a burning wildfire at one time. Nearly all stay cold, so few of those are kept, and weigh more.
import { FEATURES, groundOf } from '../../../lib/domain/outlooks/features.js';
import { FURTHEST_KM, JUDGED_HOUR } from '../../../lib/domain/outlooks/outlook.js';
import type { Situation } from '../../../lib/domain/outlooks/situation.js';
import type { Sightings } from '../../../lib/ml/backtest/index.js';
import { ColumnBuilder, frameOfColumns, type Frame } from '../../../lib/ml/models/frame.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../../lib/support/time.js';

export const isJudged = ({ now }: Situation): boolean => (now / MS_PER_HOUR) % 24 === JUDGED_HOUR;

/** One in so many is kept. Unlisted heat is mostly small burns, twenty for each listed wildfire. */
const looksPerKept = (situation: Situation): number =>
  (situation.kind === 'unlisted' ? 50 : 1) * (isJudged(situation) ? 1 : 3);

function placesPerKept(isUnburned: boolean, burns: boolean, km: number): number {
  if (!isUnburned) return 5;
  return burns ? 1 : km < 3 ? 3 : km < 7 ? 12 : 50;
}

/** Spreads evenly over 0 to 1 as `count` rises, in step with no row of a grid. */
const isKept = (count: number, oneIn: number): boolean => ((count * 0.6180339887498949) % 1) * oneIn < 1;

export function examplesOf(situations: readonly Situation[], seen: Sightings): Frame {
  const names = ['day', 'day_pass_share', 'is_unburned', 'stands_for', 'burns', ...FEATURES];
  const columns = names.map(() => new ColumnBuilder());
  let [places, rows] = [0, 0];
  situations.forEach((situation, at) => {
    const { now } = situation;
    const ground = seen.shows(now) && isKept(at, looksPerKept(situation)) && groundOf(situation);
    if (!ground) return;
    const { grid, plane, kmToHeat, features } = ground;
    const truth = seen.truthOn(grid, plane, now);
    const dayShare = seen.dayShare(now);
    for (const node of grid.everyKm()) {
      const [isUnburned, burns, km] = [truth.isUnburned(node), truth.burns(node), kmToHeat(node)];
      const oneIn = placesPerKept(isUnburned, burns, km);
      if (km > FURTHEST_KM || !isKept(places++, oneIn)) continue;
      const row = [now / MS_PER_DAY, dayShare, +isUnburned, oneIn, +burns];
      row
        .concat(FEATURES.map((name) => features[name](node)))
        .forEach((cell, column) => columns[column].add(cell));
      rows++;
    }
  });
  return frameOfColumns(rows, new Map(names.map((name, at) => [name, columns[at].finish()])));
}
