import type { Basemap } from './answers/page.js';

const usgs = (name: string, service: string): Basemap => ({
  name,
  url: `https://basemap.nationalmap.gov/arcgis/rest/services/${service}/MapServer/tile/{z}/{y}/{x}`,
  credit: 'USGS, The National Map',
  maxZoom: 16,
});

/** None of them needs a key. */
const PUBLIC: Basemap[] = [
  { name: 'Streets', url: 'https://tiles.openfreemap.org/styles/liberty' },
  usgs('Terrain', 'USGSTopo'),
  usgs('Imagery', 'USGSImageryTopo'),
];

/** The backgrounds that a viewer may choose from. The first is shown. */
export function basemapsOf({
  basemap,
  basemapCredit,
}: {
  basemap?: string;
  basemapCredit?: string;
}): Basemap[] {
  if (basemap === undefined) return PUBLIC;
  return basemap === 'none' ? [] : [{ name: 'Map', url: basemap, credit: basemapCredit }];
}
