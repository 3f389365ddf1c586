import type { Geometry } from 'geojson';
import type { Link } from '../../lib/domain/incidents/link.js';
import { sizeOf, sizedAt } from '../../lib/domain/incidents/size.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { County } from '../../lib/domain/counties/directory.js';
import { isoOfMs } from '../../lib/support/time.js';
import { perimeterOf, updatedAt, type Links } from '../registrar/index.js';
import { findFires, outlineOf, type FoundFire } from '../tracker/index.js';
import type { IncidentFeature } from './answers/incidents.js';
import type { ApiContext } from './context.js';
import { briefOf, datedSize, estimatedSizeOf } from './linked.js';
import { fromPlace, type Near } from './places.js';
import { simulatedMark } from './shapes.js';

export interface IncidentView {
  links: Links;
  countyOf(incident: Incident): County | undefined;
  near?: Near;
}

type Holder = FoundFire & { link: Link };

async function holdersOf(
  { runtime }: ApiContext,
  incidents: readonly Incident[],
  links: Links,
): Promise<(Holder | undefined)[]> {
  const ids = await links.fireIdsOf(incidents);
  const fires = await findFires(
    runtime.state,
    ids.filter((id) => id !== undefined),
  );
  const linked = await links.of(fires);
  const byId = new Map(fires.map((fire, index) => [fire.id, { ...fire, link: linked[index] }]));
  return ids.map((id) => (id === undefined ? undefined : byId.get(id)));
}

type Sized = Pick<IncidentFeature['properties'], 'size_acres' | 'size_source' | 'size_at'>;

/** `own` is the fire that bears its name. What the satellites see of a shared one is mostly another incident's. */
function sizeOfIncident(incident: Incident, own: Holder | undefined): Sized {
  if (own) return datedSize(own.link, estimatedSizeOf(own));
  const size = sizeOf(incident);
  return size
    ? { ...size, size_at: isoOfMs(sizedAt(incident)) }
    : { size_acres: null, size_source: null, size_at: null };
}

export async function describeIncidents(
  context: ApiContext,
  incidents: readonly Incident[],
  view: IncidentView,
): Promise<IncidentFeature[]> {
  const { links, near } = view;
  const holders = await holdersOf(context, incidents, links);
  const perimeters = near
    ? await Promise.all(incidents.map(({ id }) => perimeterOf(context.runtime.state, id)))
    : [];
  return incidents.map((incident, index) => {
    const { id, latitude, longitude } = incident;
    const holder = holders[index];
    const own = incident.type === 'WF' && holder?.link.incidents.at(0)?.id === id ? holder : undefined;
    const county = view.countyOf(incident);
    const geometry: IncidentFeature['geometry'] = { type: 'Point', coordinates: [longitude, latitude] };
    const extent = (): Geometry[] =>
      [geometry, perimeters[index]?.geometry, own && outlineOf(own.record)].filter(
        (part) => part !== undefined,
      );
    return {
      type: 'Feature',
      id,
      geometry,
      properties: {
        ...briefOf(incident),
        listed_name: incident.name,
        complex: incident.complex ?? null,
        latitude,
        longitude,
        geoid: county?.geoid ?? null,
        county: county?.name ?? null,
        state: county?.state ?? incident.state,
        updated_at: isoOfMs(updatedAt(incident)),
        fire_id: holder?.id ?? null,
        last_detected_at: holder ? isoOfMs(holder.fire.last_detected_at) : null,
        ...sizeOfIncident(incident, own),
        ...(near && fromPlace(near, extent(), incident)),
        ...simulatedMark(context),
      },
    };
  });
}
