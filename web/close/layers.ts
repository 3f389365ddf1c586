// A close view as MapLibre's sources and layers.
import type { FeatureCollection } from 'geojson';
import type { ExpressionSpecification, LayerSpecification, StyleSpecification } from 'maplibre-gl';
import { KM_PER_DEGREE, cosDegrees } from '../../lib/domain/geo/distance.js';
import type { Basemap } from '../api.js';
import { INK } from '../colours.js';
import {
  MARK_STYLES,
  SMALLEST_HEAT_PX,
  dotPx,
  inDrawingOrder,
  type Heat,
  type Mark,
  type MarkStyle,
} from '../map/overlay.js';

export const SOURCES = { heat: 'emberline-heat', marks: 'emberline-marks' };
export const CLICKABLE_LAYER = 'emberline-fill';

/** MapLibre's world is 512 pixels around at zoom 0. */
const pixelsPerKm = (latitude: number): number => 512 / (360 * KM_PER_DEGREE * cosDegrees(latitude));

export const heatData = (heat: readonly Heat[]): FeatureCollection => ({
  type: 'FeatureCollection',
  features: heat.map(({ position, radiusKm, colour, opacity }) => ({
    type: 'Feature',
    geometry: { type: 'Point', coordinates: position },
    properties: { colour, opacity, radius: radiusKm * pixelsPerKm(position[1]) },
  })),
});

export const markData = (marks: readonly Mark[]): FeatureCollection => ({
  type: 'FeatureCollection',
  features: inDrawingOrder(marks).map(({ role, geometry, view }) => {
    const style: MarkStyle = MARK_STYLES[role];
    const properties = { ...style, dot: dotPx(style), ...view };
    return { type: 'Feature', geometry, properties };
  }),
});

const is = (type: string): ExpressionSpecification => ['==', ['geometry-type'], type];
const colour: ExpressionSpecification = ['get', 'colour'];
const width: ExpressionSpecification = ['get', 'widthPx'];
const line = {
  type: 'line',
  source: SOURCES.marks,
  layout: { 'line-join': 'round', 'line-cap': 'round' },
} as const;
const heatRadii = [0, 6, 7, 8, 9, 10, 20].flatMap((zoom) => [
  zoom,
  ['max', SMALLEST_HEAT_PX, ['*', ['get', 'radius'], 2 ** zoom]],
]);

const LAYERS: LayerSpecification[] = [
  // Basemaps are pale. Dimmed, they leave the lightest colours to the freshest heat, as the drawing does.
  {
    id: 'emberline-veil',
    type: 'background',
    paint: { 'background-color': INK.sea, 'background-opacity': 0.3 },
  },
  {
    id: 'emberline-wash',
    type: 'fill',
    source: SOURCES.marks,
    filter: ['has', 'wash'],
    paint: { 'fill-color': colour, 'fill-opacity': ['get', 'wash'] },
  },
  {
    id: SOURCES.heat,
    type: 'circle',
    source: SOURCES.heat,
    paint: {
      'circle-color': colour,
      'circle-opacity': ['get', 'opacity'],
      'circle-radius': ['interpolate', ['exponential', 2], ['zoom'], ...heatRadii] as ExpressionSpecification,
    },
  },
  {
    id: CLICKABLE_LAYER,
    type: 'fill',
    source: SOURCES.marks,
    filter: is('Polygon'),
    paint: { 'fill-color': colour, 'fill-opacity': ['get', 'fill'] },
  },
  {
    ...line,
    id: 'emberline-casing',
    paint: { 'line-color': INK.sea, 'line-opacity': 0.55, 'line-width': ['+', width, 2] },
  },
  {
    ...line,
    id: 'emberline-solid',
    filter: ['!', ['has', 'isDashed']],
    paint: { 'line-color': colour, 'line-width': width },
  },
  {
    ...line,
    id: 'emberline-dashed',
    filter: ['has', 'isDashed'],
    paint: { 'line-color': colour, 'line-width': width, 'line-dasharray': [3, 3] },
  },
  {
    id: 'emberline-dots',
    type: 'circle',
    source: SOURCES.marks,
    filter: is('Point'),
    paint: {
      'circle-color': colour,
      'circle-radius': ['get', 'dot'],
      'circle-stroke-color': INK.sea,
      'circle-stroke-width': 1.5,
    },
  },
];

/** A basemap's style with the view's layers on top, still empty. */
export const withLayers = (style: StyleSpecification): StyleSpecification => ({
  ...style,
  sources: {
    ...style.sources,
    [SOURCES.heat]: { type: 'geojson', data: heatData([]) },
    [SOURCES.marks]: { type: 'geojson', data: markData([]) },
  },
  layers: [...style.layers, ...LAYERS],
});

export function styleOf({ url, maxZoom = 18 }: Basemap): string | StyleSpecification {
  if (!url.includes('{z}')) return url;
  return {
    version: 8,
    sources: { tiles: { type: 'raster', tiles: [url], tileSize: 256, maxzoom: maxZoom } },
    layers: [{ id: 'tiles', type: 'raster', source: 'tiles' }],
  };
}
