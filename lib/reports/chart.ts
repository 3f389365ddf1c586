import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { PlotOptions } from '@observablehq/plot';
import type { Position } from 'geojson';
import { mesh } from 'topojson-client';
import type { ImageFormat } from './charts/image-format.js';
import {
  choropleth,
  isOnNationalMap,
  monthsByYear,
  rankedBars,
  timeline,
  type Frame,
} from './charts/index.js';
import { renderChart } from './charts/render.js';
import { isoOfDay } from '../support/time.js';
import type { ChartType } from './chart-types.js';
import { distinctName, type Report, type Total } from './report.js';

const NATIONAL_BARS = 40;

let stateLines: Position[][] | undefined;

function stateBorders(): Position[][] {
  if (stateLines) return stateLines;
  const path = createRequire(import.meta.url).resolve('us-atlas/states-10m.json');
  const atlas = JSON.parse(readFileSync(path, 'utf8')) as Parameters<typeof mesh>[0];
  return (stateLines = mesh(
    atlas,
    atlas.objects.states as Parameters<typeof mesh>[1],
    (a, b) => a !== b,
  ).coordinates);
}

function sumBy(rows: readonly Total[], keyOf: (row: Total) => string): Map<string, number> {
  const sums = new Map<string, number>();
  for (const row of rows) sums.set(keyOf(row), (sums.get(keyOf(row)) ?? 0) + row.fire_intensity);
  return sums;
}

/** Sums of FRP can be compared only between like satellites, so a chart names those that it counts. */
function captionOf(satellites: readonly string[]): string {
  if (satellites.length === 0) return 'No detections match.';
  const named = satellites.filter((name) => name !== 'WildfireDB');
  const credits = [
    ...(named.length > 0 ? [`NASA FIRMS and NOAA (satellites: ${named.join(', ')})`] : []),
    ...(named.length < satellites.length ? ['WildfireDB, UC Riverside'] : []),
  ];
  return `Fire radiative power (FRP), summed over satellite detections. Data: ${credits.join('; ')}.`;
}

async function mapOf(report: Report, frame: Frame): Promise<PlotOptions> {
  const fips = report.state?.fips ?? report.county?.geoid.slice(0, 2);
  const isShown = (geoid: string): boolean => (fips ? geoid.startsWith(fips) : isOnNationalMap(geoid));
  const sums = sumBy(await report.totals('county'), (row) => row.geoid);
  const counties = (await report.boundaries()).shapes
    .filter(({ geoid }) => isShown(geoid) && (!report.county || geoid === report.county.geoid))
    .map((shape) => ({ ...shape, fire_intensity: sums.get(shape.geoid) }));
  const note = [...sums.keys()].every(isShown)
    ? ''
    : ' The territories have detections too, and are not shown.';
  return choropleth(counties, {
    ...frame,
    caption: frame.caption + note,
    borders: fips ? [] : stateBorders(),
  });
}

async function barsOf(report: Report, frame: Frame): Promise<PlotOptions> {
  const isNational = !report.state && !report.county;
  const bars = (await report.totals('county')).map((row) => ({
    name: distinctName(row, report.directory) + (isNational ? `, ${row.state}` : ''),
    fire_intensity: row.fire_intensity,
  }));
  return rankedBars(bars, { ...frame, limit: isNational ? NATIONAL_BARS : undefined });
}

/** Whether no data covers a month (`2026-07`) or a day. */
async function gapsOf(report: Report): Promise<(period: string) => boolean> {
  const spans = await report.coverage();
  return (period) =>
    !spans.some(
      ({ from, to }) => from.slice(0, period.length) <= period && period <= to.slice(0, period.length),
    );
}

export async function chartOf(report: Report, type: ChartType): Promise<PlotOptions> {
  const { by, county, state, days, directory, simulated, excluded } = report;
  const satellites = sumBy(await report.totals('satellite'), (row) => row.satellite ?? '');
  const place = county
    ? `${distinctName(county, directory)}, ${county.state}`
    : (state?.name ?? 'United States');
  const frameBy = (unit: string): Frame => ({
    title: `${simulated ? 'SIMULATED: ' : ''}Fire intensity by ${unit}: ${place}`,
    subtitle:
      days.from === undefined || days.to === undefined
        ? undefined
        : `${isoOfDay(days.from)} to ${isoOfDay(days.to)} (UTC)`,
    caption: simulated
      ? 'Simulated data: these fires are made up.'
      : captionOf([...satellites.keys()].sort()) +
        (excluded.length > 0 ? ` Without ${excluded.join(' and ')} heat.` : ''),
  });

  if (type === 'map') return mapOf(report, frameBy('county'));
  if (type === 'years')
    return monthsByYear(await report.totals('month'), { ...frameBy('month'), isGap: await gapsOf(report) });
  if (type === 'line') {
    const unit = by === 'day' ? 'day' : 'month';
    const rows = (await report.totals(unit)).map((row) => ({
      ...row,
      period: row.date ?? row.year_month ?? '',
    }));
    return timeline(rows, { ...frameBy(unit), isGap: await gapsOf(report) });
  }
  if (by !== 'satellite') return barsOf(report, frameBy('county'));
  return rankedBars(
    [...satellites].map(([name, fire_intensity]) => ({ name, fire_intensity })),
    frameBy('satellite'),
  );
}

export async function chartImage(report: Report, type: ChartType, format: ImageFormat): Promise<Buffer> {
  return renderChart(await chartOf(report, type), format);
}
