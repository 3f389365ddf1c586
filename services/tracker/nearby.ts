import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { boxAround } from '../../lib/domain/geo/near.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { MinuteRange } from './query.js';
import {
  SITE_WIDTH,
  cellOfSite,
  periodOfMinute,
  periodOfTile,
  tileKey,
  tiles,
  tilesAround,
} from './tiles.js';

export interface Vicinity extends Position, MinuteRange {
  km: number;
}

function tileKeysOf(vicinity: Vicinity): string[] {
  const keys: string[] = [];
  const box = boxAround(vicinity, vicinity.km);
  for (
    let period = periodOfMinute(vicinity.fromMinute);
    period <= periodOfMinute(vicinity.toMinute);
    period++
  )
    for (const tile of tilesAround(box, period)) if (periodOfTile(tile) === period) keys.push(tileKey(tile));
  return keys;
}

/** For each vicinity, the fires that had a pixel in it at about that time. Some may since have merged. */
export async function fireIdsNear(state: StateReader, vicinities: readonly Vicinity[]): Promise<string[][]> {
  const keysOfEach = vicinities.map(tileKeysOf);
  const keys = [...new Set(keysOfEach.flat())];
  const found = await state.getMany(tiles, keys);
  const byKey = new Map(keys.map((key, index) => [key, found[index]]));
  return vicinities.map((vicinity, index) => {
    const isNear = (site: number, at: number): boolean => {
      if (at % SITE_WIDTH !== 0) return false;
      const cell = cellOfSite(site);
      return (
        distanceKm({ latitude: cellLatitude(cell), longitude: cellLongitude(cell) }, vicinity) <= vicinity.km
      );
    };
    return keysOfEach[index]
      .flatMap((key) => byKey.get(key)?.fires ?? [])
      .filter(({ sites }) => sites.some(isNear))
      .map(({ fire }) => fire);
  });
}
