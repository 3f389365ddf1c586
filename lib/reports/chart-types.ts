import type { Report } from './report.js';

export const CHART_TYPES = ['map', 'bars', 'line', 'years'] as const;
export type ChartType = (typeof CHART_TYPES)[number];

/** The chart that goes with a report's table. */
export function usualChart({ by, county, state }: Report): ChartType {
  if (by === 'satellite') return 'bars';
  if ((by !== 'county' && by !== 'state') || county) return 'line';
  return state ? 'bars' : 'map';
}
