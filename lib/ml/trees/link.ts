/** Turns a predictor's raw sums into numbers or probabilities. */
export const LINKS = ['identity', 'exp', 'logistic', 'softmax'] as const;
export type Link = (typeof LINKS)[number];

/** Applies the link in place to the `width` sums that start at `at`. */
export function applyLink(link: Link, sums: Float64Array, at: number, width: number): void {
  if (link === 'exp') sums[at] = Math.exp(sums[at]);
  else if (link === 'logistic') sums[at] = 1 / (1 + Math.exp(-sums[at]));
  else if (link === 'softmax') {
    let highest = -Infinity;
    let total = 0;
    for (let index = at; index < at + width; index++) highest = Math.max(highest, sums[index]);
    for (let index = at; index < at + width; index++)
      total += sums[index] = sums[index] === highest ? 1 : Math.exp(sums[index] - highest);
    for (let index = at; index < at + width; index++) sums[index] /= total;
  }
}

/** The sums at which the link gives `prior`. A class without rows is very unlikely, but stays finite. */
export function sumsOfPrior(link: Link, prior: readonly number[]): number[] {
  const floor = 1e-9;
  if (link === 'identity') return [...prior];
  const logs = prior.map((share) => Math.log(Math.max(share, floor)));
  return link === 'logistic' ? [logs[1] - logs[0]] : logs;
}
