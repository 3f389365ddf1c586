import type { Box } from '../../lib/domain/geo/distance.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE, type DayRange } from '../../lib/support/time.js';
import { resolveFires } from './fires.js';
import { isFireId } from './ids.js';
import type { StoredFire } from './record.js';
import { summarise } from './summary.js';
import {
  SITE_WIDTH,
  periodOfKey,
  periodOfMinute,
  periodPrefix,
  tileTouches,
  tiles,
  type Tile,
} from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

export interface FoundFire extends StoredFire {
  fire: Fire;
}

const found = (stored: StoredFire): FoundFire => ({
  id: stored.id,
  record: stored.record,
  fire: summarise(stored),
});

/** The fire that holds this id's detections today: its id differs after a merge. */
export async function findFire(state: StateReader, id: string): Promise<FoundFire | undefined> {
  const stored = isFireId(id) ? (await resolveFires(state, [id])).get(id) : undefined;
  return stored && found(stored);
}

/** The same for ids that are known to be well formed. Those of no fire are left out. */
export async function findFires(state: StateReader, ids: readonly string[]): Promise<FoundFire[]> {
  return [...(await resolveFires(state, ids)).values()].map(found);
}

export const isActive = (fire: Fire, now: number): boolean =>
  now - fire.last_detected_at <= GAP_MINUTES * MS_PER_MINUTE;

async function endPeriod(state: StateReader, reverse: boolean): Promise<number | undefined> {
  const [entry] = await state.scan(tiles, { limit: 1, reverse });
  return entry && periodOfKey(entry[0]);
}

/** Each site of a tile: its fire, and its first and last minute since 1970. */
function* spansOf(key: string, tile: Tile): Generator<[fire: string, first: number, last: number]> {
  const start = periodOfKey(key) * GAP_MINUTES;
  for (const { fire, sites } of tile.fires) {
    for (let at = 0; at < sites.length; at += SITE_WIDTH)
      yield [fire, start + sites[at + 1], start + sites[at + 2]];
  }
}

export interface MinuteRange {
  fromMinute: number;
  toMinute: number;
}

export function minutesOfDays({ from = -Infinity, to = Infinity }: DayRange): MinuteRange {
  return { fromMinute: from * MINUTES_PER_DAY, toMinute: (to + 1) * MINUTES_PER_DAY - 1 };
}

/**
 * The time in which a fire must have been seen to be still open at the newest detection. One that is dated after
 * `now` is within that time, and does not move its start.
 */
export async function latestMinutes(state: StateReader, now = Infinity): Promise<MinuteRange> {
  let [newestPast, newest] = [0, 0];
  for (let to: string | undefined; newestPast === 0;) {
    const [entry] = await state.scan(tiles, { to, limit: 1, reverse: true });
    if (!entry) break;
    to = periodPrefix(periodOfKey(entry[0]));
    for (const [key, tile] of await state.scan(tiles, { prefix: to })) {
      for (const [, first, last] of spansOf(key, tile)) {
        newest = Math.max(newest, last);
        const past = last * MS_PER_MINUTE <= now ? last : first * MS_PER_MINUTE <= now ? first : 0;
        newestPast = Math.max(newestPast, past);
      }
    }
  }
  return { fromMinute: newestPast - GAP_MINUTES, toMinute: newest };
}

/** Each fire that was detected in the time, and near `box` if there is one. Later ones come first. */
export async function* firesBurning(
  state: StateReader,
  { fromMinute, toMinute }: MinuteRange,
  box?: Box,
): AsyncGenerator<FoundFire> {
  const [first, last] = [await endPeriod(state, false), await endPeriod(state, true)];
  if (first === undefined || last === undefined) return;
  /** The fires that have been given and may be met again, with the period in which each began. */
  const given = new Map<string, number>();
  const earliest = Math.max(first, periodOfMinute(fromMinute));
  for (let period = Math.min(last, periodOfMinute(toMinute)); period >= earliest; period--) {
    for (const [id, began] of given) if (began > period) given.delete(id);
    const ids = new Set<string>();
    for (const [key, tile] of await state.scan(tiles, { prefix: periodPrefix(period) })) {
      if (box && !tileTouches(key, box)) continue;
      for (const [id, from, to] of spansOf(key, tile))
        if (from <= toMinute && to >= fromMinute && !given.has(id)) ids.add(id);
    }
    for (const stored of (await resolveFires(state, ids)).values()) {
      if (given.has(stored.id)) continue;
      given.set(stored.id, periodOfMinute(stored.record.passes[0].minute));
      // A site's first and last minute can lie on either side of the time, with no detection between.
      const wasSeen = stored.record.passes.some(
        ({ minute, replaced }) => !replaced && minute >= fromMinute && minute <= toMinute,
      );
      if (wasSeen) yield found(stored);
    }
  }
}
