import projections from './projections.extract.js';
import { isRecord, type PlainRecord } from './records.js';
import type { Unproject } from './types.js';

export type { Unproject };

let wkts: Partial<Record<string, string>> | undefined;

/** proj4 knows Web Mercator and UTM by their codes. Esri's list has the rest of EPSG's, and Esri's own. */
const wktOfCode = (code: string): string | undefined => (wkts ??= projections())[Number(code)];

/**
 * A converter for a coordinate system that a file declares, as WKT, PROJJSON or a code. Undefined if it is
 * degrees already or is unknown: coordinates that stay projected are refused row by row.
 */
export async function unprojector(system: string): Promise<Unproject | undefined> {
  if (/^\s*(GEOGCS|GEOGCRS|$)|^EPSG:(4326|4269)$/i.test(system)) return undefined;
  const { default: proj4 } = await import('proj4');
  const code = /^EPSG:(\d+)$/.exec(system)?.[1];
  const definition = code && !proj4.defs(system) ? wktOfCode(code) : system;
  if (definition !== system) return unprojector(definition ?? '');
  try {
    const converter = proj4(system.startsWith('{') ? (JSON.parse(system) as string) : system, 'EPSG:4326');
    return (position) => (position.every(Number.isFinite) ? converter.forward(position) : position);
  } catch {
    return undefined;
  }
}

/** The system that a GeoJSON or Esri collection or geometry declares, or empty text. */
export function declaredSystem({ crs, spatialReference }: PlainRecord): string {
  const { name, code: older } =
    isRecord(crs) && isRecord(crs.properties) ? crs.properties : { name: crs, code: undefined };
  const esri = isRecord(spatialReference) ? spatialReference : {};
  const code =
    typeof name === 'string'
      ? /(?:EPSG|ESRI)(?:[:/][\d.]*)?[:/](\d+)$/i.exec(name)?.[1]
      : (older ?? esri.latestWkid ?? esri.wkid);
  if (typeof code === 'string' || typeof code === 'number') return `EPSG:${code}`;
  return typeof esri.wkt === 'string' ? esri.wkt : '';
}

/** The converter for the geometry of a GeoParquet or Arrow file, from its `geo` metadata. */
export async function unprojectorOfGeo(metadata: string | undefined): Promise<Unproject | undefined> {
  let crs: unknown;
  try {
    const geo = JSON.parse(metadata ?? '') as {
      primary_column: string;
      columns: Record<string, PlainRecord>;
    };
    crs = geo.columns[geo.primary_column].crs;
  } catch {
    return undefined;
  }
  if (!isRecord(crs)) return typeof crs === 'string' ? unprojector(crs) : undefined;
  if (crs.type === 'GeographicCRS') return undefined;
  const code = isRecord(crs.id) ? Number(crs.id.code) : NaN;
  return unprojector(code > 0 ? `EPSG:${code}` : JSON.stringify(crs));
}
