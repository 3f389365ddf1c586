import * as Plot from '@observablehq/plot';
import type { Feature, MultiPolygon, Position } from 'geojson';
import { wind } from '../../domain/geo/winding.js';
import { DEFAULT_WIDTH, INTENSITY_LABEL, framed, megawatts, shortNumber, type Frame } from './style.js';

export interface MapCounty {
  geoid: string;
  name: string;
  polygons: Position[][][];
  /** Absent where nothing was detected. */
  fire_intensity?: number;
}

/** ColorBrewer's YlOrRd, which darkens steadily and so suits colour-blind readers. */
export const INTENSITY_COLORS = ['#ffffb2', '#fed976', '#feb24c', '#fd8d3c', '#f03b20', '#bd0026'];
const NO_DETECTIONS = '#eeeeec';
const LEGEND_PX = 64;

/**
 * Where one colour ends and the next begins. Steps are about threefold, or tenfold under a peak so high
 * that nearly every county would otherwise be palest.
 */
export function intensityBreaks(peakMw: number): number[] {
  const step = (index: number): number =>
    peakMw >= 100_000 ? 10 ** index : (index % 2 ? 3 : 1) * 10 ** Math.floor(index / 2);
  const count = INTENSITY_COLORS.length - 1;
  let last = count - 1;
  while (step(last + 1) <= peakMw) last++;
  return Array.from({ length: count }, (_, index) => step(last - count + 1 + index));
}

/** The national layout has no place for the territories, whose FIPS codes start at 60. */
export const isOnNationalMap = (geoid: string): boolean => geoid < '60';

function projectionFor(counties: readonly MapCounty[], features: Feature[]): Plot.ProjectionOptions {
  const states = new Set(counties.map(({ geoid }) => geoid.slice(0, 2)));
  const corners = counties.flatMap(({ polygons }) => polygons.flatMap(([outer]) => outer?.slice(0, 1) ?? []));
  if (states.size !== 1 || corners.length === 0) return { type: 'albers-usa' };
  // Counted westwards, so that Alaska's islands beyond 180 degrees stay beside the rest.
  const longitudes = corners.map(([x]) => (x > 0 ? x - 360 : x));
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  return {
    type: 'azimuthal-equal-area',
    rotate: [-middle(longitudes), -middle(corners.map(([, y]) => y))],
    domain: { type: 'FeatureCollection', features },
    inset: 4,
  };
}

/** Made of marks, since Plot's own legend is HTML and would be lost from an image. */
function legend(breaks: readonly number[], width: number): Plot.Markish[] {
  const swatchPx = Math.min(56, Math.floor(width / 8.5));
  const text = (label: string, dx: number, dy: number, textAnchor: 'start' | 'middle'): Plot.Markish =>
    Plot.text([label], { frameAnchor: 'bottom-left', dx, dy, textAnchor });
  const swatch = (color: string, slot: number): Plot.Markish =>
    Plot.vector([0], {
      frameAnchor: 'bottom-left',
      shape: { draw: (path: { rect(...box: number[]): void }) => path.rect(0, 0, swatchPx, 12) },
      anchor: 'start',
      fill: color,
      stroke: 'none',
      dx: slot * swatchPx,
      dy: 30,
    });
  return [
    text(INTENSITY_LABEL, 0, 22, 'start'),
    ...INTENSITY_COLORS.map(swatch),
    ...breaks.map((value, index) => text(shortNumber(value), (index + 1) * swatchPx, 57, 'middle')),
    swatch(NO_DETECTIONS, INTENSITY_COLORS.length + 0.5),
    text('None', (INTENSITY_COLORS.length + 1) * swatchPx, 57, 'middle'),
  ];
}

/** Counties coloured by intensity: of one state, if they all lie in one, and else of the whole country. */
export function choropleth(
  counties: readonly MapCounty[],
  frame: Frame & { borders?: Position[][] } = {},
): Plot.PlotOptions {
  const { width = DEFAULT_WIDTH, borders = [] } = frame;
  const breaks = intensityBreaks(Math.max(0, ...counties.map((county) => county.fire_intensity ?? 0)));
  type Shape = Feature<MultiPolygon, MapCounty>;
  const features = counties.map((county): Shape => ({
    type: 'Feature',
    properties: county,
    geometry: { type: 'MultiPolygon', coordinates: wind(county.polygons, 'clockwise') },
  }));
  const fill = ({ properties: { fire_intensity: value } }: Shape): string =>
    value === undefined ? NO_DETECTIONS : INTENSITY_COLORS[breaks.filter((edge) => edge <= value).length];
  const title = ({ properties: { name, fire_intensity: value } }: Shape): string =>
    `${name}: ${value === undefined ? 'no detections' : megawatts(value)}`;
  return {
    ...framed(frame),
    ariaLabel: 'Map of fire intensity by county',
    height: Math.round(width * 0.63) + LEGEND_PX,
    marginBottom: LEGEND_PX,
    projection: projectionFor(counties, features),
    color: { type: 'identity' },
    marks: [
      Plot.geo(features, { fill, title, stroke: '#b8b8b4', strokeWidth: 0.25, tip: frame.interactive }),
      Plot.geo([{ type: 'MultiLineString', coordinates: borders }], { stroke: '#6b6b68', strokeWidth: 0.6 }),
      ...legend(breaks, width),
    ],
  };
}
