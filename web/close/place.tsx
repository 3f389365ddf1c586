// The place that a link names: coordinates, a ZIP code, or a town and its state.
import booleanPointInPolygon from '@turf/boolean-point-in-polygon';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { KM_PER_DEGREE, distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { allOf, known, mapAnswer, type Answer } from '../answer.js';
import { useJson } from '../hooks.js';
import type { Place, Places } from '../places.js';
import { coordinatesOf, idOfPosition, parseCoordinates } from '../search/coordinates.js';
import { useSession } from '../session.js';
import type { Town, Zip } from '../towns.js';

export interface Origin extends Position {
  /** As in "Fossil, OR". */
  title: string;
  /** As in "4 miles south of Fossil". */
  name: string;
}

export function findOrigin(id: string, listed: readonly (Town | Zip)[]): Origin | undefined {
  const position = parseCoordinates(id);
  if (position) return { ...position, title: coordinatesOf(position), name: 'this place' };
  const wanted = id.toLowerCase();
  const found = listed.find(
    ([name, state, , , code]) => code === id || `${name},${state}`.toLowerCase() === wanted,
  );
  if (!found) return undefined;
  const [name, state, longitude, latitude, code] = found;
  return code === id
    ? { longitude, latitude, title: `${name}, ${state} ${id}`, name: `ZIP ${id}` }
    : { longitude, latitude, title: `${name}, ${state}`, name };
}

/** Known to be undefined if there is no such place. */
export function useOrigin(id: string | undefined): Answer<Origin | undefined> {
  const { towns, townList, revision } = useSession();
  const inTowns = useMemo(() => (id ? findOrigin(id, towns) : undefined), [id, towns]);
  const isMissing = id !== undefined && !inTowns;
  const zips = useJson<Zip[]>(isMissing && townList.data ? 'assets/zips.json' : undefined, revision, {
    isFixed: true,
  });
  return useMemo(
    () =>
      isMissing ? mapAnswer(allOf(townList, zips), ([, codes]) => findOrigin(id, codes)) : known(inTowns),
    [id, inTowns, townList, zips],
  );
}

/** Boundaries are simplified, so a harbour town can lie just outside them. */
const OFFSHORE_KM = 10;

/** Undefined abroad and at sea. */
export function countyAt(places: Places, position: Position): Place | undefined {
  const counties = [...places.values()].filter(({ kind }) => kind === 'counties');
  const isBeside = ([longitude, latitude]: number[]): boolean =>
    Math.abs(latitude - position.latitude) * KM_PER_DEGREE < OFFSHORE_KM &&
    distanceKm({ longitude, latitude }, position) < OFFSHORE_KM;
  return (
    counties.find(({ polygons }) =>
      booleanPointInPolygon([position.longitude, position.latitude], {
        type: 'MultiPolygon',
        coordinates: polygons,
      }),
    ) ?? counties.find(({ polygons }) => polygons.flat(2).some(isBeside))
  );
}

export const nearQuery = (position: Position, km: number): { near: string; within_km: number } => ({
  near: idOfPosition(position),
  within_km: km,
});

/** A section of the config file. JSON's quotes are YAML's too. */
export const watchAreaOf = ({ title, latitude, longitude }: Origin, km: number): string =>
  [
    'watch-areas:',
    `  ${JSON.stringify(`Near ${title}`)}:`,
    `    radius: { latitude: ${latitude}, longitude: ${longitude}, km: ${km} }`,
    '    # channels: [phones]',
  ].join('\n');

export function BackTo({ origin }: { origin: Origin }): VNode {
  const { route, linkTo } = useSession();
  return (
    <p>
      <a href={linkTo({ kind: 'near', id: route.near ?? '' })}>All fires near {origin.title}</a>
    </p>
  );
}
