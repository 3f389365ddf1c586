import type { MultiPolygon, Position } from 'geojson';
import { feature, merge } from 'topojson-client';
import type { GeometryCollection, MultiPolygon as Arcs, Topology } from 'topojson-specification';
import { STATES } from '../lib/domain/counties/states.js';
import { countyTitle } from '../lib/domain/counties/title.js';
import type { Query, WildfireFacts } from './api.js';

export type CountyTopology = Topology<{ counties: GeometryCollection<{ name: string; state: string }> }>;

export interface Place {
  kind: 'states' | 'counties';
  /** As in links: a postal code or a GEOID. */
  id: string;
  name: string;
  /** With its kind and state, as in "Kern County, CA". */
  title: string;
  state: string;
  polygons: Position[][][];
}

/** States and counties by id. */
export type Places = ReadonlyMap<string, Place>;

export const filterOf = (place?: Place): Query =>
  place ? { [place.kind === 'states' ? 'state' : 'county']: place.id } : {};

type Located = Record<'geoid' | 'county' | 'state', string | null>;

/** An incident can be listed at sea or abroad. */
export const whereIs = ({ geoid, county, state }: Located): string =>
  geoid && county ? countyTitle({ geoid, name: county, state: state ?? '' }) : (state ?? 'no US county');

/** An incident whose listing gives only a number has no name either. */
export const titleOf = (fire: WildfireFacts): string =>
  fire.name ??
  `${fire.static_heat ? 'Static heat' : fire.kind === 'prescribed' ? 'Prescribed burn' : 'Fire'} in ${whereIs(fire)}`;

export function placesOf(topology: CountyTopology): Places {
  const places = new Map<string, Place>();
  const geometries = topology.objects.counties.geometries as Arcs<{ name: string; state: string }>[];
  for (const { code, name } of STATES) {
    const parts = geometries.filter(({ properties }) => properties?.state === code);
    if (parts.length === 0) continue;
    places.set(code, {
      kind: 'states',
      id: code,
      name,
      title: name,
      state: code,
      polygons: merge(topology, parts).coordinates,
    });
  }
  for (const { id, properties, geometry } of feature(topology, topology.objects.counties).features) {
    const geoid = String(id);
    const polygons = (geometry as MultiPolygon | null)?.coordinates ?? [];
    places.set(geoid, {
      kind: 'counties',
      id: geoid,
      ...properties,
      title: countyTitle({ geoid, ...properties }),
      polygons,
    });
  }
  return places;
}
