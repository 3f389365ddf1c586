import { isoOfDay } from '../../support/time.js';

/** Why rows may repeat others, though no rule can tell. */
const REASONS = {
  'no-satellite': 'lie within a pixel and 10 minutes of another, and one of the two names no satellite',
  'same-place':
    'lie about where the same satellite has another at that time, but differ by more than rounding',
  'no-time': 'lie where that day has another, and one of the two is at 00:00, as if it had no time',
  wildfiredb: 'share their county and day with both WildfireDB, which derives from VIIRS, and other rows',
} as const;

export type OverlapReason = keyof typeof REASONS;

/** Rows that count, and perhaps count twice. */
export interface Overlap {
  reason: OverlapReason;
  rows: number;
  firstDay: number;
  lastDay: number;
  /** The earliest of them, in words that start with its time. */
  example: string;
}

/** Keeps one entry for each reason, the same in any order of adding. */
export function addOverlap(overlaps: readonly Overlap[], added: Overlap): Overlap[] {
  const known = overlaps.find(({ reason }) => reason === added.reason);
  const sum = known && {
    reason: added.reason,
    rows: known.rows + added.rows,
    firstDay: Math.min(known.firstDay, added.firstDay),
    lastDay: Math.max(known.lastDay, added.lastDay),
    example: known.example < added.example ? known.example : added.example,
  };
  return [...overlaps.filter((other) => other !== known), sum ?? added].sort((a, b) =>
    a.reason < b.reason ? -1 : 1,
  );
}

export function describeOverlap({ reason, rows, firstDay, lastDay, example }: Overlap): string {
  const days = firstDay === lastDay ? isoOfDay(firstDay) : `${isoOfDay(firstDay)} to ${isoOfDay(lastDay)}`;
  return (
    `Possible overlap: ${rows.toLocaleString('en-US')} of the rows of ${days} ${REASONS[reason]}. ` +
    `The first is ${example}. All of them count. If a file repeats another, "emberline remove" takes it out.`
  );
}
