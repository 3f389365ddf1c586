// A time counts only if both sides gave the same answer.
import { EmberlineError } from '../../lib/support/errors.js';

export interface MonthTotal {
  geoid: string;
  year_month: string;
  detections: number;
  fire_intensity: number;
}

/** A point exactly on a border is in both counties for the peers, and in one for Emberline. */
const MAX_TOTALS_GAP = 1e-4;
/** The learners draw different rows and features, and place their bins differently. */
const MAX_ACCURACY_GAP = 0.01;

const disagreement = (message: string): Error => new EmberlineError('disagreement', message);

/** Summed over county-months: how far the two are apart, as a share of the first's whole. */
function gapOf(ours: MonthTotal[], theirs: MonthTotal[], field: 'detections' | 'fire_intensity'): number {
  const differences = new Map<string, number>();
  const add = (total: MonthTotal, sign: number): void => {
    const key = `${total.geoid} ${total.year_month}`;
    differences.set(key, (differences.get(key) ?? 0) + sign * total[field]);
  };
  for (const total of ours) add(total, 1);
  for (const total of theirs) add(total, -1);
  const apart = [...differences.values()].reduce((sum, difference) => sum + Math.abs(difference), 0);
  return apart / ours.reduce((sum, total) => sum + total[field], 0);
}

/** Throws unless ours count every input row and the two agree. Returns what was checked. */
export function checkTotals(ours: MonthTotal[], theirs: MonthTotal[], rows: number): string {
  const counted = ours.reduce((sum, { detections }) => sum + detections, 0);
  if (counted !== rows) throw disagreement(`Emberline counted ${counted} of ${rows} rows.`);
  const [rowGap, frpGap] = [gapOf(ours, theirs, 'detections'), gapOf(ours, theirs, 'fire_intensity')];
  const percent = (share: number): string => `${(share * 100).toFixed(4)}%`;
  const summary = `${ours.length} county-months differ by ${percent(rowGap)} of rows and ${percent(frpGap)} of FRP`;
  if (!(Math.max(rowGap, frpGap) <= MAX_TOTALS_GAP)) throw disagreement(`The answers disagree: ${summary}.`);
  return summary;
}

/** `baseline` is the accuracy of always naming the commonest class. */
export function checkAccuracy(ours: number, theirs: number, baseline: number): string {
  const summary = `accuracy ${ours.toFixed(4)} against the peer's ${theirs.toFixed(4)}, baseline ${baseline.toFixed(4)}`;
  if (!(Math.abs(ours - theirs) <= MAX_ACCURACY_GAP)) throw disagreement(`The models disagree: ${summary}.`);
  if (!(Math.min(ours, theirs) > baseline + MAX_ACCURACY_GAP))
    throw disagreement(`A model learned nothing: ${summary}.`);
  return summary;
}
