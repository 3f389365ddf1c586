import {
  areaY,
  dot,
  lineY,
  pointerX,
  ruleX,
  ruleY,
  text,
  tip,
  type Markish,
  type PlotOptions,
} from '@observablehq/plot';
import { framed } from '../../lib/reports/charts/index.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import type { Pass } from '../api.js';
import { GOES_COLOUR, INK } from '../colours.js';
import { megawatts, shortNumber, time, whole } from '../format.js';

export interface History {
  passes: readonly Pass[];
  zone: string;
  /** When the opening alert was raised. */
  alertedAt?: string;
}

export const isGoes = ({ satellite }: Pass): boolean => satellite.startsWith('GOES');

/** Plot knows only UTC and the reader's zone, so times are moved until UTC reads as the fire's clock did at its end. */
function localClock({ passes, zone }: History): (time: string) => Date {
  const name = new Date(passes[passes.length - 1].time).toLocaleString('en-US', {
    timeZone: zone,
    timeZoneName: 'longOffset',
  });
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(name) ?? [];
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60) * MS_PER_HOUR;
  return (time) => new Date(Date.parse(time) + offsetMs);
}

/** Both charts span the same hours, so that they can be read against each other. */
function overTime(history: History, width: number, label: string, marks: Markish[]): PlotOptions {
  const { passes, alertedAt } = history;
  const local = localClock(history);
  const times = [passes[0].time, passes[passes.length - 1].time, ...(alertedAt ? [alertedAt] : [])].map(
    (time) => Number(local(time)),
  );
  const [first, last] = [Math.min(...times) - MS_PER_HOUR, Math.max(...times) + MS_PER_HOUR];
  const alert = alertedAt ? [local(alertedAt)] : [];
  const isLate = Number(alert[0]) > (first + last) / 2;
  return {
    ...framed({ width }),
    ariaLabel: `${label} over time`,
    height: 176,
    marginTop: 28,
    marginRight: 16,
    marginBottom: 36,
    marginLeft: 40,
    x: { type: 'utc', domain: [first, last], ticks: width / 90, label: null },
    y: { label, labelArrow: 'none', grid: true, nice: true, ticks: 4, tickSize: 0, tickFormat: shortNumber },
    marks: [
      ruleY([0]),
      ruleX(alert, { strokeDasharray: '2 3' }),
      ...marks,
      text(alert, {
        x: (date: Date) => date,
        text: () => 'Alert',
        frameAnchor: 'top',
        textAnchor: isLate ? 'end' : 'start',
        dx: isLate ? -4 : 4,
        dy: 2,
        stroke: INK.panel,
        fill: 'currentColor',
      }),
    ],
  };
}

export function growthChart(history: History, width: number): PlotOptions {
  const steps = history.passes.filter(
    (pass, index, all) => !isGoes(pass) || index === 0 || index === all.length - 1,
  );
  const local = localClock(history);
  // As a share, since the area of its pixels is not its size.
  const y = (pass: Pass): number => (100 * pass.area_km2) / steps[steps.length - 1].area_km2;
  const at = { x: (pass: Pass) => local(pass.time), y, curve: 'step-after' as const };
  return overTime(history, width, 'Ground seen burning, % of the whole', [
    areaY(steps, { ...at, fill: INK.accent, fillOpacity: 0.16 }),
    lineY(steps, { ...at, stroke: INK.accent, strokeWidth: 2 }),
    tip(
      steps,
      pointerX({ ...at, title: (pass: Pass) => `${time(pass.time, history.zone)}\n${whole(y(pass))}%` }),
    ),
  ]);
}

export function powerChart(history: History, width: number): PlotOptions {
  const measured = history.passes.filter(({ frp_mw }) => frp_mw !== null);
  const local = localClock(history);
  const at = { x: (pass: Pass) => local(pass.time), y: 'frp_mw' };
  const title = (pass: Pass): string =>
    `${time(pass.time, history.zone)}\n${pass.satellite}: ${megawatts(pass.frp_mw ?? 0)}`;
  return overTime(history, width, 'Fire radiative power in each pass, MW', [
    dot(measured.filter(isGoes), {
      ...at,
      fill: GOES_COLOUR,
      r: measured.length > 200 ? 1 : 1.8,
      fillOpacity: 0.8,
    }),
    dot(
      measured.filter((pass) => !isGoes(pass)),
      { ...at, fill: INK.accent, stroke: INK.panel, strokeWidth: 0.6, r: 3 },
    ),
    tip(measured, pointerX({ ...at, title })),
  ]);
}
