import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import { UsageError } from '../../lib/support/errors.js';
import type { Box } from '../../lib/domain/geo/distance.js';
import { compareText } from '../../lib/support/sorted.js';
import { parseDayRange } from '../../lib/support/time.js';
import { scoresOf, type FireScore } from '../scorer/index.js';
import { firesBurning, latestMinutes, minutesOfDays, type FoundFire } from '../tracker/index.js';
import type { ApiContext } from './context.js';

export interface ScoredFire extends FoundFire {
  score: FireScore;
}

export interface FireSearch {
  from?: string;
  to?: string;
  state?: string;
  county?: string;
  bbox?: string;
  min_pixels?: number;
  min_probability?: number;
  sort?: keyof typeof ORDERS;
  limit: number;
  offset?: number;
}

const bySize = (a: ScoredFire, b: ScoredFire): number =>
  b.fire.pixels - a.fire.pixels || b.fire.goes_detections - a.fire.goes_detections || compareText(a.id, b.id);

const ORDERS = {
  probability: (a: ScoredFire, b: ScoredFire): number =>
    (b.score.probability ?? -1) - (a.score.probability ?? -1) || bySize(a, b),
  size: bySize,
  newest: (a: ScoredFire, b: ScoredFire): number =>
    b.fire.first_detected_at - a.fire.first_detected_at || bySize(a, b),
};

const CHUNK = 500;

export function parseBox(text: string): Box {
  const box = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (
    box.length === 4 &&
    box.every((value, index) => Math.abs(value) <= (index % 2 ? 90 : 180)) &&
    box[1] <= box[3]
  )
    return box as Box;
  throw new UsageError(`bbox must be west,south,east,north in degrees, not "${text}".`);
}

function isInside([west, south, east, north]: Box, { fire: { latitude, longitude } }: FoundFire): boolean {
  const across =
    west <= east ? longitude >= west && longitude <= east : longitude >= west || longitude <= east;
  return across && latitude >= south && latitude <= north;
}

/** Around the counties whose GEOID starts so, with a margin for points that were snapped to them. */
function boxAround({ shapes }: Boundaries, prefix: string): Box {
  let [west, south, east, north] = [180, 90, -180, -90];
  for (const { geoid, polygons } of shapes) {
    if (!geoid.startsWith(prefix)) continue;
    for (const [x, y] of polygons.flatMap(([outer]) => outer ?? [])) {
      [west, south, east, north] = [
        Math.min(west, x),
        Math.min(south, y),
        Math.max(east, x),
        Math.max(north, y),
      ];
    }
  }
  return [west - 0.1, south - 0.1, east + 0.1, north + 0.1];
}

/** One page of the fires that match, and how many match in all. Only that page and those before it are held. */
export async function searchFires(
  context: ApiContext,
  search: FireSearch,
): Promise<{ page: ScoredFire[]; matched: number }> {
  const { runtime, directory, boundaries } = context;
  const { min_pixels = 0, min_probability = 0, offset = 0, limit } = search;
  const prefix = directory.prefixOf(search);
  const box = search.bbox === undefined ? undefined : parseBox(search.bbox);
  const isLatest = search.from === undefined && search.to === undefined;
  const minutes = isLatest ? await latestMinutes(runtime.state) : minutesOfDays(parseDayRange(search));

  const best: ScoredFire[] = [];
  const chunk: FoundFire[] = [];
  let matched = 0;
  const trim = (): unknown => best.sort(ORDERS[search.sort ?? 'probability']).splice(offset + limit);
  const scoreChunk = async (): Promise<void> => {
    const scores = await scoresOf(runtime.state, chunk);
    chunk.splice(0).forEach((found, index) => {
      if ((scores[index].probability ?? 0) < min_probability) return;
      best.push({ ...found, score: scores[index] });
      matched++;
    });
    if (best.length > 2 * (offset + limit)) trim();
  };

  let seen = 0;
  for await (const found of firesBurning(
    runtime.state,
    minutes,
    box ?? (prefix === '' ? undefined : boxAround(boundaries, prefix)),
  )) {
    if (++seen % CHUNK === 0) await yieldToOthers();
    if (found.fire.pixels < min_pixels || (box && !isInside(box, found))) continue;
    if (!found.fire.geoids.some((geoid) => geoid.startsWith(prefix))) continue;
    if (chunk.push(found) === CHUNK) await scoreChunk();
  }
  await scoreChunk();
  trim();
  return { page: best.slice(offset), matched };
}
