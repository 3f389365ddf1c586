// The one place where a wildfire's outlook meets the watched places and the towns.
import { Shapes } from '../../../lib/domain/geo/shapes.js';
import { boxOf, chanceAt, type Outlook } from '../../../lib/domain/outlooks/outlook.js';
import type { Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { townsBetween } from '../../scorer/index.js';
import { asOf } from '../../wildfires/index.js';
import type { Extents } from './extents.js';
import type { Chance } from './zone.js';

export interface Viewpoint {
  state: StateReader;
  extents: Extents;
  now: number;
}

/** What is told of an outlook, beside each place's chance. */
export interface Reach {
  /** Those whose centre is in a zone, the likeliest first. */
  towns: { name: string; chance: number }[];
}

/** The one that the API would give now. */
const outlookOf = async ({ state, extents, now }: Viewpoint, wildfire: Wildfire): Promise<Outlook | null> =>
  extents.forecaster.outlookOf(state, wildfire, await asOf(state, now));

/** Undefined for a wildfire without an outlook. */
export async function chanceOf(viewpoint: Viewpoint, wildfire: Wildfire): Promise<Chance | undefined> {
  const zones = (await outlookOf(viewpoint, wildfire))?.features.map(({ geometry, properties }) => ({
    chance: properties.chance,
    shapes: new Shapes([geometry]),
  }));
  return zones && ((place) => zones.findLast(({ shapes }) => place.gapTo(shapes).km === 0)?.chance ?? null);
}

/** Undefined for a wildfire without an outlook. */
export async function reachOf(viewpoint: Viewpoint, wildfire: Wildfire): Promise<Reach | undefined> {
  const zones = (await outlookOf(viewpoint, wildfire))?.features;
  if (!zones?.length) return zones && { towns: [] };
  const [, south, , north] = boxOf(zones[0]);
  const towns = townsBetween(south, north).map((town) => ({
    name: town.name,
    chance: chanceAt(zones, town),
  }));
  return { towns: towns.filter(({ chance }) => chance > 0).sort((a, b) => b.chance - a.chance) };
}
