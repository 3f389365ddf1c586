// Wildfires as the API shows them. Fires and incidents take their names and sizes from here too.
import type { Geometry } from 'geojson';
import { spokenName } from '../../lib/domain/incidents/name.js';
import { updatedAt } from '../../lib/domain/incidents/times.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { mainPartOf, sumOf } from '../../lib/domain/wildfires/describe.js';
import { growthAt, statusOf } from '../../lib/domain/wildfires/status.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { DOUBTS } from '../../lib/domain/wildfires/words.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfMs } from '../../lib/support/time.js';
import { perimeterOf } from '../registrar/index.js';
import { scoresOfWildfires } from '../scorer/index.js';
import { outlineOfWildfire } from '../wildfires/index.js';
import type { PerimeterFeature } from './answers/incidents.js';
import type { WildfireFeature } from './answers/wildfires.js';
import type { StoredContext } from './context.js';
import { fromPlace, type FromPlace, type Near } from './places.js';
import { simulatedMark } from './shapes.js';

export interface WildfireView {
  /** The time by which statuses go. */
  asOf: number;
  asPoints?: boolean;
  near?: Near;
}

export const isoOrNull = (ms: number | null | undefined): string | null =>
  ms === null || ms === undefined ? null : isoOfMs(ms);

/** An incident's name in a list of incidents, where a call's number is better than nothing. */
export const shownName = (incident: Incident): string =>
  spokenName(incident) ?? incident.name ?? 'Unnamed incident';

type Sized = Pick<WildfireFeature['properties'], 'size_acres' | 'size_source' | 'size_at'>;

export const sizeFieldsOf = (size: Wildfire['size'] | undefined): Sized => ({
  size_acres: size?.size_acres ?? null,
  size_source: size?.size_source ?? null,
  size_at: isoOrNull(size?.at),
});

const pointOf = ({ longitude, latitude }: Wildfire): WildfireFeature['geometry'] => ({
  type: 'Point',
  coordinates: [longitude, latitude],
});

const shapeOf = async (state: StateReader, wildfire: Wildfire): Promise<WildfireFeature['geometry']> =>
  (await outlineOfWildfire(state, wildfire)) ?? pointOf(wildfire);

export async function perimeterFeature(
  state: StateReader,
  { id, name, listing }: Pick<Wildfire, 'id' | 'name'> & { listing?: Incident },
): Promise<PerimeterFeature | null> {
  const perimeter = listing && (await perimeterOf(state, id));
  if (!perimeter) return null;
  const { geometry, acres, mapped_at } = perimeter;
  const properties = {
    incident_id: id,
    name: name ?? 'Unnamed incident',
    acres,
    mapped_at: isoOrNull(mapped_at),
  };
  return { type: 'Feature', geometry, properties };
}

/** To the nearest edge of its outline or its official perimeter, or to its origin if it has neither. */
export async function wayTo(
  state: StateReader,
  near: Near,
  wildfire: Wildfire,
  shape?: Geometry,
): Promise<FromPlace> {
  const perimeter = await perimeterFeature(state, wildfire);
  const shapes = [shape ?? (await shapeOf(state, wildfire)), ...(perimeter ? [perimeter.geometry] : [])];
  return fromPlace(near, shapes, wildfire);
}

export async function describeWildfires(
  context: StoredContext,
  wildfires: readonly Wildfire[],
  { asOf, asPoints, near }: WildfireView,
): Promise<WildfireFeature[]> {
  const { state } = context.runtime;
  const scores = await scoresOfWildfires(state, wildfires);
  const features: WildfireFeature[] = [];
  for (const [at, wildfire] of wildfires.entries()) {
    const { id, kind, name, latitude, longitude, listing, geoids, parts, together } = wildfire;
    const { probability, reasons, alerted, model, static_heat } = scores[at];
    const shape = asPoints ? undefined : await shapeOf(state, wildfire);
    const county = geoids.length > 0 ? context.directory.get(geoids[0]) : undefined;
    const main = mainPartOf(wildfire);
    const properties = {
      ...{ id, kind, status: statusOf(wildfire, asOf), name },
      former_names: wildfire.formerNames,
      complex: listing?.complex ?? null,
      ...{ latitude, longitude },
      origin: listing ? [listing.longitude, listing.latitude] : null,
      geoid: county?.geoid ?? null,
      county: county?.name ?? null,
      state: county?.state ?? listing?.state ?? null,
      geoids,
      ...sizeFieldsOf(wildfire.size),
      listed_acres: listing?.acres ?? null,
      estimate_acres: wildfire.estimateAcres,
      seen_acres: wildfire.seenAcres,
      containment: listing?.containment ?? null,
      doubts: wildfire.doubts.map((doubt) => DOUBTS[doubt]),
      discovered_at: isoOrNull(listing?.discovered_at),
      updated_at: isoOrNull(listing && updatedAt(listing)),
      first_detected_at: isoOrNull(wildfire.firstSeenAt),
      last_detected_at: isoOrNull(wildfire.lastSeenAt),
      pixels: sumOf(parts, ({ pixels }) => pixels),
      growth_acres_24h: growthAt(wildfire, asOf),
      peak_growth_acres_24h: wildfire.growth?.peak ?? null,
      heading_degrees: main?.headingDegrees ?? null,
      ...{ probability, reasons, alerted, model, static_heat },
      fire_ids: [...new Set([main ?? [], parts].flat().map(({ fireId }) => fireId))],
      together,
      ...(near && (await wayTo(state, near, wildfire, shape))),
      ...simulatedMark(context),
    };
    features.push({ type: 'Feature', id, geometry: shape ?? pointOf(wildfire), properties });
  }
  return features;
}
