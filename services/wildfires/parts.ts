// A wildfire's own part of a fire: the fire's figures, in proportion to the patches that it owns.
import { CELL_AREA_KM2 } from '../../lib/domain/geo/cell.js';
import { ACRES_PER_KM2, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { Patch } from '../../lib/domain/messages/sighting.js';
import { sumOf } from '../../lib/domain/wildfires/describe.js';
import { COLD_MS, PLAINLY_LARGE_CELLS } from '../../lib/domain/wildfires/thresholds.js';
import type { Facts, Part } from '../../lib/domain/wildfires/wildfire.js';
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import { areaKm2, sizeCells } from '../observer/index.js';
import type { Ground, Heat } from './tables.js';

/** The GEOID of the county that holds a place, if any. */
export type Locate = (place: Position) => string | undefined;

export const patchesOf = ({ heat, owners }: Ground, id: string | null): Patch[] =>
  heat.patches.filter((_, at) => owners[at] === id);

export const shareOf = (patches: readonly Patch[]): number => sumOf(patches, ({ share }) => share);

/** The wildfire must own some of it. */
export function ownHeatOf(ground: Ground, id: string): Heat {
  const { heat } = ground;
  const patches = patchesOf(ground, id);
  if (patches.length === heat.patches.length) return heat;
  const share = shareOf(patches);
  const mean = (offset: (patch: Patch) => number): number =>
    sumOf(patches, (patch) => offset(patch) * patch.share) / share;
  const rounded = (degrees: number): number => Math.round(degrees * 1e4) / 1e4;
  const firstMinute = Math.min(...patches.map((patch) => patch.firstMinute));
  const lastMinute = Math.max(...patches.map((patch) => patch.lastMinute ?? heat.lastMinute));
  const hours = (lastMinute - firstMinute) / 60;
  return {
    ...heat,
    latitude: rounded(mean(({ latitude }) => latitude)),
    longitude: rounded(
      wrapLongitude(heat.longitude + mean(({ longitude }) => wrapLongitude(longitude - heat.longitude))),
    ),
    radiusKm: heat.radiusKm * Math.sqrt(share),
    firstMinute,
    lastMinute,
    pixels: Math.round(sumOf(patches, (patch) => patch.pixels ?? heat.pixels * patch.share)),
    modisPixels: Math.round(heat.modisPixels * share),
    energyMwh: heat.energyMwh * share,
    peakMw: heat.peakMw * share,
    nightMw: heat.nightMw * share,
    recentMw: heat.recentMw * share,
    burningHours: Math.min(heat.burningHours, hours),
    staleDays: Math.min(heat.staleDays, hours / 24),
    estimateAcres: heat.estimateAcres * share,
    headingDegrees: share > 0.5 ? heat.headingDegrees : null,
    patches,
  };
}

/** Slight heat that comes and goes for days, and that no one lists, is many small burns with no front between them. */
function unlistedAcresOf(heat: Heat): number {
  const cells = sizeCells({ ...heat, energyMwh: 0 });
  const isSlow = (heat.lastMinute - heat.firstMinute) * MS_PER_MINUTE > COLD_MS;
  return isSlow && cells > 0 && cells < PLAINLY_LARGE_CELLS
    ? Math.min(heat.estimateAcres, cells * CELL_AREA_KM2 * ACRES_PER_KM2)
    : heat.estimateAcres;
}

export function partOf(
  ground: Ground,
  { id, listing }: Pick<Facts, 'id' | 'listing'>,
  sharedWith: string[],
  locate: Locate,
): Part {
  const heat = ownHeatOf(ground, id);
  const { fireId, latitude, longitude, radiusKm, noticedAt, pixels, headingDegrees, geoids, patches } = heat;
  const isWhole = heat === ground.heat;
  const estimateAcres = listing ? heat.estimateAcres : unlistedAcresOf(heat);
  const acresOfWhole = estimateAcres / shareOf(patches);
  function acresBy<Key>(keyOf: (patch: Patch) => Key, keys: readonly Key[] = []): [Key, number][] {
    const sums = new Map(keys.map((key) => [key, 0]));
    for (const patch of patches) {
      const key = keyOf(patch);
      sums.set(key, (sums.get(key) ?? 0) + patch.share * acresOfWhole);
    }
    return Array.from(sums, ([key, acres]) => [key, Math.round(10 * acres) / 10]);
  }
  return {
    fireId,
    latitude,
    longitude,
    radiusKm,
    noticedAt,
    pixels,
    headingDegrees,
    sharedWith,
    share: isWhole ? 1 : shareOf(patches),
    firstSeenAt: heat.firstMinute * MS_PER_MINUTE,
    lastSeenAt: heat.lastMinute * MS_PER_MINUTE,
    cells: sizeCells(heat),
    areaKm2: areaKm2(heat),
    estimateAcres,
    counties: acresBy((patch) => (geoids.length > 1 && locate(patch)) || geoids[0], isWhole ? geoids : []),
    growth: acresBy(({ firstMinute }) => firstMinute * MS_PER_MINUTE),
  };
}
