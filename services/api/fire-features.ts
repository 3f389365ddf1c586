import type { Geometry } from 'geojson';
import type { Size, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfMs } from '../../lib/support/time.js';
import { findIncidents } from '../registrar/index.js';
import { scoresOf } from '../scorer/index.js';
import {
  estimateAcres,
  headingOf,
  isActive,
  livePasses,
  outlineOf,
  type FoundFire,
} from '../tracker/index.js';
import { bodyOf, complexesOf, wildfiresOfFires } from '../wildfires/index.js';
import type { FireFeature } from './answers/fires.js';
import type { ApiContext } from './context.js';
import { briefOf } from './incident-features.js';
import { fromPlace, type Near } from './places.js';
import { simulatedMark } from './shapes.js';
import { perimeterFeature } from './wildfire-features.js';

export interface FireView {
  asPoints?: boolean;
  near?: Near;
}

/** For a detached piece of a wildfire, the fire that holds the rest. */
function partOf({ id }: FoundFire, [leading]: readonly Wildfire[]): string | null {
  const bodyId = leading && bodyOf(leading)?.fireId;
  return bodyId && bodyId !== id ? bodyId : null;
}

/** That of its most prominent wildfire. A detached piece, or a fire without a record, has only its own estimate. */
export function sizeOfFire(found: FoundFire, owners: readonly Wildfire[]): Size & { at: number } {
  return (
    (partOf(found, owners) ? undefined : owners.at(0)?.size) ?? {
      size_acres: estimateAcres(livePasses(found.record)),
      size_source: 'estimate',
      at: found.fire.last_detected_at,
    }
  );
}

/** What distances are measured to: a fire's outline, and the official perimeters of its wildfires. */
export async function extentOf(
  state: StateReader,
  found: FoundFire,
  owners: readonly Wildfire[],
): Promise<Geometry[]> {
  const perimeters = await Promise.all(
    (partOf(found, owners) ? [] : owners).map((one) => perimeterFeature(state, one)),
  );
  return [outlineOf(found.record), ...perimeters.flatMap((perimeter) => perimeter?.geometry ?? [])];
}

/** Each fire as the API shows it, beside the wildfires that own it. */
export async function describeFires(
  context: ApiContext,
  fires: readonly FoundFire[],
  { asPoints, near }: FireView,
): Promise<{ feature: FireFeature; owners: Wildfire[] }[]> {
  const [now, reader] = [context.clock(), context.runtime.state];
  const scores = await scoresOf(reader, fires);
  const ownersOfEach = await wildfiresOfFires(
    reader,
    fires.map(({ id }) => id),
  );
  const sizes = fires.map((found, index) => sizeOfFire(found, ownersOfEach[index]));
  const known = sizes.map(({ size_acres }, index) => ({
    size_acres,
    probability: scores[index].probability,
  }));
  const predicted = context.predictor.forFires(fires, now, known);
  const described: { feature: FireFeature; owners: Wildfire[] }[] = [];
  for (const [index, found] of fires.entries()) {
    const { id, record } = found;
    const { absorbed: _, ...fire } = found.fire;
    const { geoid, name, state } = context.directory.get(fire.geoids[0]);
    const owners = ownersOfEach[index];
    const listed = [...owners.filter(({ listing }) => listing), ...(await complexesOf(reader, owners))];
    const incidents = await findIncidents(
      reader,
      listed.map((one) => one.id),
    );
    const { at, ...size } = sizes[index];
    const geometry: FireFeature['geometry'] = asPoints
      ? { type: 'Point', coordinates: [fire.longitude, fire.latitude] }
      : outlineOf(record);
    const properties = {
      ...fire,
      active: isActive(found.fire, now),
      first_detected_at: isoOfMs(fire.first_detected_at),
      last_detected_at: isoOfMs(fire.last_detected_at),
      geoid,
      county: name,
      state,
      name: owners.at(0)?.name ?? null,
      wildfire_ids: owners.length > 0 ? owners.map((one) => one.id) : [id],
      incidents: incidents.map(briefOf),
      part_of: partOf(found, owners),
      containment: owners.at(0)?.listing?.containment ?? null,
      estimate_acres: estimateAcres(livePasses(record)),
      ...size,
      size_at: isoOfMs(at),
      together: owners.at(0)?.together ?? null,
      heading_degrees: headingOf(livePasses(record)),
      ...(near && fromPlace(near, await extentOf(reader, found, owners), fire)),
      ...scores[index],
      ...predicted[index],
      ...simulatedMark(context),
    };
    described.push({ feature: { type: 'Feature', id, geometry, properties }, owners });
  }
  return described;
}
