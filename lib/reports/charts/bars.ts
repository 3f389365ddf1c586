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

export interface Bar {
  name: string;
  fire_intensity: number;
  /** Where the bar and its name lead, in a browser. */
  href?: string;
}

const ROW_PX = 22;
/** A generous mean for 12 px text, which cannot be measured outside a browser. */
const LETTER_PX = 7.2;

/** Bars from the largest down. Past `limit`, the axis says how many are shown. */
export function rankedBars(rows: readonly Bar[], frame: Frame & { limit?: number } = {}): Plot.PlotOptions {
  const { width = DEFAULT_WIDTH, limit = Infinity } = frame;
  const bars = [...rows].sort((a, b) => b.fire_intensity - a.fire_intensity).slice(0, limit);
  const longest = bars.reduce((most, { name }) => Math.max(most, name.length), 0);
  const marginLeft = Math.round(Math.min(width * 0.4, longest * LETTER_PX + 14));
  // By rank, since two counties of one state can share a name.
  const y = (_: Bar, rank: number): number => rank;
  const cut = bars.length < rows.length ? `, top ${bars.length} of ${rows.length}` : '';
  return {
    ...framed(frame),
    ariaLabel: 'Bar chart of fire intensity, largest first',
    height: 52 + ROW_PX * Math.max(1, bars.length),
    marginTop: 46,
    marginRight: 92,
    marginBottom: 6,
    marginLeft,
    x: {
      axis: 'top',
      label: null,
      domain: [0, bars[0]?.fire_intensity || 1],
      grid: true,
      ticks: Math.max(2, (width - marginLeft - 92) / 90),
      tickSize: 0,
      tickFormat: shortNumber,
    },
    y: { type: 'band', axis: null, padding: 0.22 },
    marks: [
      Plot.text([INTENSITY_LABEL + cut], { frameAnchor: 'top-left', dx: -marginLeft, dy: -42 }),
      Plot.barX(bars, { x: 'fire_intensity', y, fill: ACCENT, href: 'href', ariaLabel: 'name' }),
      Plot.text(bars, {
        y,
        text: 'name',
        href: 'href',
        frameAnchor: 'left',
        textAnchor: 'end',
        dx: -8,
        lineWidth: (marginLeft - 8) / 12,
        textOverflow: 'ellipsis',
      }),
      Plot.text(bars, {
        x: 'fire_intensity',
        y,
        text: (bar: Bar) => megawatts(bar.fire_intensity),
        textAnchor: 'start',
        dx: 5,
        fillOpacity: 0.75,
      }),
    ],
  };
}
