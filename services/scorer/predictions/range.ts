// The range around a predicted FRP: what followed the predictions of that size in training.

/** A prediction, and the 10th and 90th percentiles of what followed those like it. All in MW. */
export type RangeKnot = [predicted: number, low: number, high: number];

export const RANGE_SHARE = 0.8;

/** Each knot spans a threefold rise of the prediction, or more until it has this many rows. */
const KNOT_ROWS = 100;
const KNOT_SPAN = Math.log(3);

/** In rising order. Neither end of the range falls as the prediction rises. */
export function fitRanges(predicted: Float64Array, observed: Float64Array): RangeKnot[] {
  const order = Array.from(predicted.keys()).sort((a, b) => predicted[a] - predicted[b]);
  const bins: number[][] = [[]];
  order.forEach((row, at) => {
    const bin = bins[bins.length - 1];
    const isFull =
      bin.length >= KNOT_ROWS && Math.log1p(predicted[row]) - Math.log1p(predicted[bin[0]]) > KNOT_SPAN;
    if (isFull && order.length - at >= KNOT_ROWS) bins.push([row]);
    else bin.push(row);
  });
  let [low, high] = [0, 0];
  return bins.map((rows) => {
    const followed = Float64Array.from(rows, (row) => observed[row]).sort();
    const at = (share: number): number => followed[Math.floor(share * (rows.length - 1))];
    low = Math.max(low, at((1 - RANGE_SHARE) / 2));
    high = Math.max(high, at((1 + RANGE_SHARE) / 2));
    return [predicted[rows[rows.length >> 1]], low, high].map((mw) => Number(mw.toPrecision(3))) as RangeKnot;
  });
}

/** Straight lines between the knots on a log scale, and the last knot's ratios beyond it. It always holds `mw`. */
export function rangeOf(knots: readonly RangeKnot[], mw: number): [low: number, high: number] {
  const next = knots.findIndex(([predicted]) => predicted > mw);
  const [from, to] = [knots.at(next < 0 ? -1 : Math.max(0, next - 1))!, knots.at(next)!].map((knot) =>
    knot.map(Math.log1p),
  );
  const rise = Math.log1p(mw) - from[0];
  const end = (side: number): number => {
    const slope =
      to[0] > from[0] ? (to[side] - from[side]) / (to[0] - from[0]) : Number(next < 0 && from[side] > 0);
    return Math.expm1(from[side] + slope * rise);
  };
  return [Math.min(mw, end(1)), Math.max(mw, end(2))];
}

/** Undefined for a model that has none, such as XGBoost's or one from an earlier release. */
export function rangesIn(extras: Record<string, unknown> | undefined): RangeKnot[] | undefined {
  const ranges = extras?.ranges;
  const isKnot = (knot: unknown): boolean =>
    Array.isArray(knot) && knot.length === 3 && knot.every((mw) => mw >= 0);
  return Array.isArray(ranges) && ranges.length > 0 && ranges.every(isKnot)
    ? (ranges as RangeKnot[])
    : undefined;
}
