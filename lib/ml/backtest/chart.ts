import * as Plot from '@observablehq/plot';
import { ACCENT, framed } from '../../reports/charts/index.js';
import { percent, type Backtest } from './report.js';

/** Fires forecast against precision: the alerts as raised, and a line on through the stricter thresholds. */
export function backtestChart(result: Backtest): Plot.PlotOptions {
  const points = [
    { ...result, label: 'as raised' },
    ...result.curve.map((point) => ({ ...point, label: `from ${percent(point.threshold)}` })),
  ]
    .filter(({ large_fires, precision }) => large_fires > 0 && precision !== null)
    .map((point) => ({ ...point, forecast: point.fires_forecast / point.large_fires }));
  // Thresholds that change little would print their names over each other.
  const named: typeof points = [];
  for (const point of points) {
    const last = named.at(-1);
    if (!last || Math.abs(last.precision! - point.precision!) > 0.03) named.push(point);
  }
  const at = { x: 'forecast', y: 'precision' };
  const axis = { domain: [0, 1], tickFormat: percent, grid: true, labelArrow: 'none' as const };
  return {
    ...framed({
      width: 640,
      title: 'Large fires forecast, against precision',
      subtitle: `${result.large_fires} large fires, ${result.from} to ${result.to}`,
      caption: 'Further points count only alerts from the given probability up.',
    }),
    height: 480,
    marginTop: 32,
    marginRight: 64,
    marginBottom: 44,
    marginLeft: 48,
    ariaLabel: 'Precision against the share of large fires forecast',
    x: { ...axis, label: 'Forecast' },
    y: { ...axis, label: 'Precision' },
    marks: [
      Plot.line(points, { ...at, stroke: ACCENT, strokeWidth: 2 }),
      Plot.dot(points, { ...at, fill: ACCENT, r: 3 }),
      Plot.dot(points.slice(0, 1), { ...at, fill: ACCENT, r: 6 }),
      Plot.text(named, { ...at, text: 'label', textAnchor: 'start', dx: 10, dy: -4 }),
    ],
  };
}
