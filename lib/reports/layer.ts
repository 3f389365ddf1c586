// Totals with their counties' outlines, for a GIS.
import { zipSync } from 'fflate';
import type { FeatureCollection } from 'geojson';
import { UsageError } from '../support/errors.js';
import { wind } from '../domain/geo/winding.js';
import type { Report, Total } from './report.js';
import { scopeCells } from './scope.js';
import { shapefile, type Field, type Shape } from '../formats/write/shapefile.js';

type Attribute = Field & { of(row: Total): string | number };

const ATTRIBUTES: Attribute[] = [
  { name: 'GEOID', of: (row) => row.geoid },
  { name: 'NAME', of: (row) => row.name },
  { name: 'intensity', decimals: 3, of: (row) => row.fire_intensity },
];
const FURTHER_ATTRIBUTES: Attribute[] = [
  { name: 'state', of: (row) => row.state },
  { name: 'detections', decimals: 0, of: (row) => row.detections },
  { name: 'peak_mw', decimals: 3, of: (row) => row.peak_frp_mw },
];
const PARTS: Attribute[] = [
  { name: 'suspect_mw', decimals: 3, of: (row) => row.suspect_intensity },
  { name: 'static_mw', decimals: 3, of: (row) => row.static_intensity },
];
const SIMULATED: Attribute = { name: 'simulated', of: () => 'true' };

async function layerOf(report: Report): Promise<[Field[], Shape[]]> {
  if (report.by !== 'county') {
    throw new UsageError(
      `A shapefile or GeoJSON has one feature for each county, and cannot be split by ${report.by}. Use CSV or JSON.`,
    );
  }
  const fields = [
    ...ATTRIBUTES,
    ...(report.allColumns ? FURTHER_ATTRIBUTES : []),
    ...(report.allColumns && report.withParts ? PARTS : []),
    ...Object.entries(report.scope ? scopeCells(report.scope) : {}).map(([name, text]) => ({
      name,
      of: () => text,
    })),
    ...(report.simulated ? [SIMULATED] : []),
  ];
  const outlines = new Map(
    (await report.boundaries()).shapes.map(({ geoid, polygons }) => [geoid, polygons]),
  );
  const shapes = (await report.totals('county')).map((row) => ({
    polygons: outlines.get(row.geoid) ?? [],
    values: fields.map((field) => field.of(row)),
  }));
  return [fields, shapes];
}

export async function totalsShapefile(report: Report): Promise<Record<string, Buffer>> {
  return shapefile(...(await layerOf(report)));
}

/** `name` is what the files inside are called. */
export async function zippedShapefile(report: Report, name: string): Promise<Buffer> {
  const parts = Object.entries(await totalsShapefile(report));
  return Buffer.from(
    zipSync(Object.fromEntries(parts.map(([extension, bytes]) => [`${name}.${extension}`, bytes])), {
      level: 1,
    }),
  );
}

export async function totalsGeoJson(report: Report): Promise<string> {
  const [fields, shapes] = await layerOf(report);
  const features = shapes.map(({ polygons, values }) => {
    const coordinates = wind(polygons, 'counterclockwise');
    return {
      type: 'Feature' as const,
      properties: Object.fromEntries(fields.map(({ name }, column) => [name, values[column]])),
      geometry: coordinates.length > 0 ? { type: 'MultiPolygon' as const, coordinates } : null,
    };
  });
  const collection: FeatureCollection<(typeof features)[number]['geometry']> = {
    type: 'FeatureCollection',
    features,
  };
  // Six decimals of a degree are a tenth of a metre.
  return `${JSON.stringify(collection, (_, value: unknown) => (typeof value === 'number' ? Math.round(value * 1e6) / 1e6 : value))}\n`;
}
