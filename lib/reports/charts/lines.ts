import * as Plot from '@observablehq/plot';
import {
  ACCENT,
  DEFAULT_WIDTH,
  INTENSITY_LABEL,
  framed,
  megawatts,
  shortNumber,
  type Frame,
} from './style.js';

export interface PeriodTotal {
  /** `2026-07` or `2026-07-06` */
  period: string;
  fire_intensity: number;
}

interface Point extends PeriodTotal {
  date: Date;
}

export interface LineFrame extends Frame {
  /** Whether no data covers a period. Without a row, it is then a break in the line and not a zero. */
  isGap?: (period: string) => boolean;
}

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const MAX_DOTS = 60;

/** Sums each period and gives those without a row a zero, so that a line does not bridge a quiet winter. */
function everyPeriod(rows: readonly PeriodTotal[], { isGap }: LineFrame): Point[] {
  const sums = new Map<string, number>();
  for (const { period, fire_intensity } of rows) sums.set(period, (sums.get(period) ?? 0) + fire_intensity);
  const periods = [...sums.keys()].sort();
  if (periods.length === 0) return [];
  const { length } = periods[0];
  const interval = Plot.utcInterval(length === '2026-07'.length ? 'month' : 'day');
  const end = interval.offset(new Date(periods[periods.length - 1]));
  return interval.range(new Date(periods[0]), end).map((date) => {
    const period = date.toISOString().slice(0, length);
    return { period, date, fire_intensity: sums.get(period) || (isGap?.(period) ? NaN : 0) };
  });
}

function lineFrame(points: readonly Point[], frame: Frame): Plot.PlotOptions {
  const peak = points.reduce((most, point) => Math.max(most, point.fire_intensity || 0), 0);
  return {
    ...framed(frame),
    height: Math.max(220, Math.round((frame.width ?? DEFAULT_WIDTH) * 0.48)),
    marginTop: 32,
    marginRight: 24,
    marginBottom: 40,
    marginLeft: 48,
    y: {
      label: INTENSITY_LABEL,
      labelArrow: 'none',
      domain: [0, peak || 1],
      nice: true,
      grid: true,
      tickSize: 0,
      tickFormat: shortNumber,
    },
  };
}

const describe = ({ period, fire_intensity }: Point): string => `${period}: ${megawatts(fire_intensity)}`;

/** One line through time, by month or by day. */
export function timeline(rows: readonly PeriodTotal[], frame: LineFrame = {}): Plot.PlotOptions {
  const points = everyPeriod(rows, frame);
  const at = { x: 'date', y: 'fire_intensity' };
  // Left to itself, the axis would mark days and hours between a few months.
  const fewTicks = points.length <= (frame.width ?? DEFAULT_WIDTH) / 90 && {
    ticks: points.map(({ date }) => date),
    tickFormat: (date: Date) => date.toISOString().slice(0, points[0].period.length),
  };
  return {
    ...lineFrame(points, frame),
    ariaLabel: 'Line chart of fire intensity over time',
    x: { type: 'utc', label: null, inset: 16, ...fewTicks },
    marks: [
      Plot.ruleY([0]),
      Plot.lineY(points, { ...at, stroke: ACCENT, strokeWidth: 2 }),
      points.length <= MAX_DOTS ? Plot.dot(points, { ...at, fill: ACCENT, r: 3 }) : null,
      frame.interactive ? Plot.tip(points, Plot.pointerX({ ...at, title: describe })) : null,
    ],
  };
}

/** January to December, with the latest year in colour against the earlier ones in grey. */
export function monthsByYear(
  rows: readonly { year_month?: string; fire_intensity: number }[],
  frame: LineFrame = {},
): Plot.PlotOptions {
  const points = everyPeriod(
    rows.flatMap(({ year_month: period, fire_intensity }) => (period ? [{ period, fire_intensity }] : [])),
    frame,
  );
  const yearOf = ({ period }: Point): string => period.slice(0, 4);
  const latestYear = points.at(-1)?.period.slice(0, 4);
  const latest = points.filter((point) => yearOf(point) === latestYear);
  const earlier = points.filter((point) => yearOf(point) !== latestYear);
  const at = { x: ({ date }: Point) => date.getUTCMonth(), y: 'fire_intensity', z: yearOf };
  const base = lineFrame(points, frame);

  // Years are named at their peaks. Where names would collide, the latest and then the highest wins.
  const top = Math.max(1, ...points.map((point) => point.fire_intensity || 0));
  const named: Point[] = [];
  for (const point of [latest, earlier].flatMap((part) =>
    part.filter((point) => point.fire_intensity >= 0).sort((a, b) => b.fire_intensity - a.fire_intensity),
  )) {
    const isPeak = !points.some(
      (other) => yearOf(other) === yearOf(point) && other.fire_intensity > point.fire_intensity,
    );
    const clashes = (other: Point): boolean =>
      yearOf(other) === yearOf(point) ||
      (Math.abs(at.x(other) - at.x(point)) <= 1 &&
        Math.abs(other.fire_intensity - point.fire_intensity) < top / 12);
    if (isPeak && (point.fire_intensity > 0 || named.length === 0) && !named.some(clashes)) named.push(point);
  }
  const label = { ...at, text: yearOf, dy: -10 };
  const isNarrow = (frame.width ?? DEFAULT_WIDTH) < 480;
  return {
    ...base,
    marginTop: 44,
    marginBottom: 28,
    ariaLabel: 'Line chart of fire intensity by month, one line for each year',
    x: {
      label: null,
      domain: [0, 11],
      inset: 14,
      ticks: [...MONTHS.keys()],
      tickFormat: (month: number) => MONTHS[month].slice(0, isNarrow ? 1 : 3),
    },
    marks: [
      Plot.ruleY([0]),
      Plot.lineY(earlier, { ...at, strokeOpacity: 0.35, strokeWidth: 1.25 }),
      Plot.dot(earlier, { ...at, fill: 'currentColor', fillOpacity: 0.35, r: 1.5 }),
      Plot.lineY(latest, { ...at, stroke: ACCENT, strokeWidth: 2.5 }),
      Plot.dot(latest, { ...at, fill: ACCENT, r: 3.5 }),
      Plot.text(named.slice(1), { ...label, fillOpacity: 0.7 }),
      Plot.text(named.slice(0, 1), { ...label, fill: ACCENT, fontWeight: 600 }),
      frame.interactive ? Plot.tip(points, Plot.pointer({ ...at, title: describe })) : null,
    ],
  };
}
