// Brings the odds for any fire of a place and season into line with what is known of this one.

export const SIZE_CLASSES = ['A', 'B', 'C', 'D', 'E', 'F', 'G'] as const;

/** Where each class begins, in acres. A has no least size, and G no greatest. */
const FROM_ACRES = [0.01, 0.25, 10, 100, 300, 1000, 5000];
const FIRST_LARGE_CLASS = SIZE_CLASSES.indexOf('F');

/** Keeps a class that the model has never met in a place from being ruled out for a fire that has reached it. */
const LEAST_ODDS = 1e-5;

export interface KnownSize {
  size_acres: number | null;
  /** Its chance of reaching 1,000 acres, if a model gives one. */
  probability: number | null;
}

/** The share of a class that lies above `acres`, with sizes spread evenly on a log scale. */
function shareAbove(index: number, acres: number): number {
  const [from, to] = [FROM_ACRES[index], FROM_ACRES.at(index + 1)];
  if (to === undefined || acres <= from) return 1;
  return Math.max(0, Math.log(to / acres) / Math.log(to / from));
}

function scaledTo(total: number, odds: number[]): number[] {
  const sum = odds.reduce((a, b) => a + b);
  return odds.map((value) => (total * value) / sum);
}

/** No class below the size reached is left any chance, and F and G together get `probability`. */
export function conditioned(prior: ArrayLike<number>, { size_acres, probability }: KnownSize): number[] {
  const acres = size_acres ?? 0;
  const odds = Array.from(prior, (value, index) => Math.max(value, LEAST_ODDS) * shareAbove(index, acres));
  if (probability === null || acres >= FROM_ACRES[FIRST_LARGE_CLASS]) return scaledTo(1, odds);
  return [
    ...scaledTo(1 - probability, odds.slice(0, FIRST_LARGE_CLASS)),
    ...scaledTo(probability, odds.slice(FIRST_LARGE_CLASS)),
  ];
}
