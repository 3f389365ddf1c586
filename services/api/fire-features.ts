import { nameOf } from '../../lib/domain/incidents/link.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { isoOfMs } from '../../lib/support/time.js';
import type { Links } from '../registrar/index.js';
import { scoresOf } from '../scorer/index.js';
import { headingOf, isActive, livePasses, outlineOf, type FoundFire } from '../tracker/index.js';
import type { FireFeature } from './answers/fires.js';
import type { ApiContext } from './context.js';
import { briefOf, datedSize, estimatedSizeOf, extentOf } from './linked.js';
import { fromPlace, type Near } from './places.js';
import { simulatedMark } from './shapes.js';

export interface FireView {
  links: Links;
  asPoints?: boolean;
  near?: Near;
}

/** Each fire as the API shows it, beside the incidents that it names. */
export async function describeFires(
  context: ApiContext,
  fires: readonly FoundFire[],
  { links, asPoints, near }: FireView,
): Promise<{ feature: FireFeature; incidents: Incident[] }[]> {
  const now = context.clock();
  const [scores, linked] = [await scoresOf(context.runtime.state, fires), await links.of(fires)];
  const extents = near
    ? await Promise.all(fires.map((found, index) => extentOf(context.runtime.state, found, linked[index])))
    : [];
  const estimates = fires.map(estimatedSizeOf);
  const sizes = linked.map((link, index) => datedSize(link, estimates[index]));
  const known = sizes.map(({ size_acres }, index) => ({
    size_acres,
    probability: scores[index].probability,
  }));
  const predicted = context.predictor.forFires(fires, now, known);
  return fires.map(({ id, record, fire: { absorbed: _, ...fire } }, index) => {
    const { geoid, name, state } = context.directory.get(fire.geoids[0]);
    const link = linked[index];
    const geometry: FireFeature['geometry'] = asPoints
      ? { type: 'Point', coordinates: [fire.longitude, fire.latitude] }
      : outlineOf(record);
    const properties = {
      ...fire,
      active: isActive(fires[index].fire, now),
      first_detected_at: isoOfMs(fire.first_detected_at),
      last_detected_at: isoOfMs(fire.last_detected_at),
      geoid,
      county: name,
      state,
      name: nameOf(link),
      incidents: link.incidents.map(briefOf),
      part_of: link.partOf ?? null,
      containment: link.incidents.at(0)?.containment ?? null,
      estimate_acres: estimates[index].estimate_acres,
      ...sizes[index],
      heading_degrees: headingOf(livePasses(record)),
      ...(near && fromPlace(near, extents[index], fire)),
      ...scores[index],
      ...predicted[index],
      ...simulatedMark(context),
    };
    return { feature: { type: 'Feature', id, geometry, properties }, incidents: link.incidents };
  });
}
