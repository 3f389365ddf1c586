// The other wildfires on a wildfire's view.
import { useMemo } from 'preact/hooks';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { known, mapAnswer, type Answer } from '../answer.js';
import type { Wildfire, WildfireDetail, Wildfires } from '../api.js';
import { verticesOf } from '../map/overlay.js';
import { useApi } from '../session.js';
import { hasHeat, isNotable } from './marks.js';
import { nearQuery } from './place.js';

export const SMALLEST_RADIUS_KM = 4;
/** An origin is listed roughly, and a neighbour can own the heat there. */
const WITHOUT_HEAT_KM = 20;
const MAX_NEIGHBOURS = 100;
const MAX_LISTED = 8;

export interface Company {
  /** Those with their heat on its map, and in a list beside it: all that it has joined, its members, or else the nearest. */
  listed: Answer<Wildfire[]>;
  complex?: Wildfire;
  /** The others that burned at its time within `aroundKm`. */
  neighbours: Answer<Wildfire[]>;
  aroundKm: number;
  /** How far it reaches from its centre. */
  radiusKm: number;
}

export function useCompany(wildfire: WildfireDetail): Company {
  const { id, properties: fire, geometry } = wildfire;
  const groupIds = [...(fire.together?.wildfire_ids ?? []), ...fire.member_ids].filter((each) => each !== id);
  const ids = [...groupIds, fire.complex_id ?? []].flat().join();
  const related = useApi<Wildfires>(ids ? 'v1/wildfires' : undefined, {
    ids,
    kind: 'wildfire,prescribed,unlisted,complex',
    sort: 'size',
  });
  const radiusKm = useMemo(
    () =>
      verticesOf(geometry).reduce(
        (most, [longitude, latitude]) => Math.max(most, distanceKm({ longitude, latitude }, fire)),
        hasHeat(wildfire) ? SMALLEST_RADIUS_KM : WITHOUT_HEAT_KM,
      ),
    [wildfire],
  );
  const aroundKm = Math.ceil((hasHeat(wildfire) ? 3 : 1.6) * radiusKm);
  const days = [fire.discovered_at, fire.first_detected_at, fire.last_detected_at ?? fire.updated_at]
    .flatMap((at) => at?.slice(0, 10) ?? [])
    .sort();
  const nearby = useApi<Wildfires>('v1/wildfires', {
    from: days[0],
    to: fire.status === 'out' ? days.at(-1) : undefined,
    ...nearQuery(fire, aroundKm),
    unrecorded: 'true',
    limit: MAX_NEIGHBOURS,
  });
  return useMemo(() => {
    const others = mapAnswer(nearby, ({ features }) =>
      features.filter((other) => other.id !== id && isNotable(other)),
    );
    const group = mapAnswer(related, ({ features }) =>
      features.filter((other) => groupIds.includes(other.id)),
    );
    const alone = hasHeat(wildfire) ? known([]) : mapAnswer(others, (all) => all.slice(0, MAX_LISTED));
    const listed = groupIds.length > 0 ? group : alone;
    return {
      listed,
      complex: related.data?.features.find((other) => other.id === fire.complex_id),
      neighbours: mapAnswer(others, (all) =>
        all.filter((other) => !listed.data?.some((one) => one.id === other.id)),
      ),
      aroundKm,
      radiusKm,
    };
  }, [wildfire, related, nearby]);
}
