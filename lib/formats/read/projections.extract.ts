// The build runs this once, and ships the result in its place: see scripts/slim.js.
import { createRequire } from 'node:module';

interface System {
  wkid: number;
  latestWkid?: number;
  wkt: string;
}

/** The WKT of each projected coordinate system, by its code at EPSG or Esri. */
export default function projections(): Record<string, string> {
  const { ProjectedCoordinateSystems: systems } = createRequire(import.meta.url)(
    '@esri/proj-codes/pe_list_projcs.json',
  ) as { ProjectedCoordinateSystems: System[] };
  const wkts: Record<string, string> = {};
  for (const { wkid, latestWkid = wkid, wkt } of systems)
    for (const code of [wkid, latestWkid]) wkts[code] ??= wkt;
  return wkts;
}
