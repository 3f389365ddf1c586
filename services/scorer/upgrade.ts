// Gives a store of format 1 or 2 its wildfires, and turns what its people were told into their stories.
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import { isEstablished } from '../../lib/domain/wildfires/listing.js';
import { PLAINLY_LARGE_CELLS } from '../../lib/domain/wildfires/thresholds.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import type { Upgrade } from '../../lib/runtime/upgrade.js';
import { MINUTES_PER_DAY, minuteOfMs } from '../../lib/support/time.js';
import { storedDays } from '../aggregator/index.js';
import { RECENT_MS, examine } from '../observer/index.js';
import { sightingsAfter } from '../registrar/index.js';
import { firesBurning } from '../tracker/index.js';
import { keep, wildfiresOfFires, follow, type Means } from '../wildfires/index.js';
import { recall, remember, type Memory } from './memory.js';
import { joinedStory, saidOf, stories, type Story } from './story.js';
import { MOST_ALERTS, openingIdOf } from './teller.js';

/** One fire as people knew it. Format 1 has `fireId`, and format 2 the fields after it. */
interface Watch extends Pick<Story, 'openingId' | 'probability'> {
  told: { at: number; count: number; isQuiet: boolean; probability: number | null; acres?: number | null };
  fireId?: string;
  basis?: Alert['basis'];
  listing?: { id: string };
  burns?: { fireId: string; areaKm2: number }[];
  isFolded?: boolean;
}

type ReleasedMemory = Partial<Pick<Memory, 'newestAt' | 'listedAt' | 'feeds'>> & { watches: Watch[] };

const MEMORIES = ['watches', 'watchlist'].map((name) => jsonTable<ReleasedMemory>(name, 1));
const listings = jsonTable<{ isTold: boolean }>('listing', 1);
const INDEXES = ['heat', 'heat-square', 'listing-square'].map((name) => jsonTable(name, 1));

const DAYS_PER_SLICE = 5;
const RECORDS_PER_SLICE = 1000;

type Phase = (from: string, means: Means) => Promise<string | undefined>;

const fires: Phase = async (from, means) => {
  const { state, now, knownHeat } = means;
  const days = await storedDays(state);
  const day = from === '' ? days?.from : Number(from);
  if (!days || day === undefined || day > days.to) return undefined;
  const [fromMinute, end] = [day, day + DAYS_PER_SLICE].map((one) => one * MINUTES_PER_DAY);
  const sightings: Sighting[] = [];
  for await (const { fire, record } of firesBurning(state, { fromMinute, toMinute: end - 1 })) {
    if (minuteOfMs(fire.last_detected_at) >= end) continue;
    if (now - fire.last_detected_at <= RECENT_MS)
      sightings.push({ fire, evidence: await examine(state, record, knownHeat) });
    else if (fire.pixels >= PLAINLY_LARGE_CELLS) sightings.push({ fire });
  }
  await keep(sightings, means);
  return String(day + DAYS_PER_SLICE);
};

const incidents: Phase = async (from, means) => {
  const { sightings, next } = await sightingsAfter(means.state, from, RECORDS_PER_SLICE);
  await keep(sightings, means);
  return next;
};

async function wildfireOf(state: State, watch: Watch): Promise<Wildfire | undefined> {
  const listed = watch.listing && (await follow(state, watch.listing.id))?.wildfire;
  if (isEstablished(listed?.listing) || listed?.parts.length) return listed;
  const fireId = watch.fireId ?? watch.burns?.sort((a, b) => b.areaKm2 - a.areaKm2).at(0)?.fireId;
  return (fireId === undefined ? undefined : (await wildfiresOfFires(state, [fireId]))[0].at(0)) ?? listed;
}

/** People are taken to know the wildfire as it now stands, so that a change of rules is no news. Growth still is. */
const watches: Phase = async (_, { state, now }) => {
  const released = (await Promise.all(MEMORIES.map((table) => state.get(table, 'all')))).find(Boolean);
  if (!released) return undefined;
  const open = new Set<string>();
  for (const watch of released.watches.sort((a, b) => Number(!!a.isFolded) - Number(!!b.isFolded))) {
    const wildfire = await wildfireOf(state, watch);
    if (!wildfire) continue;
    const { openingId, basis = 'forecast', probability, told } = watch;
    const current = saidOf(wildfire, told.probability, now);
    const acres = Math.min(current.acres, told.acres || Infinity);
    const said = { ...current, at: told.at, isQuiet: told.isQuiet, acres };
    const story: Story = { openingId, basis, count: told.count, probability, said };
    const own = await state.get(stories, wildfire.id);
    state.put(
      stories,
      wildfire.id,
      own ? joinedStory(own, { ...story, said: { ...said, acres: 0, areaKm2: 0 } }) : story,
    );
    if (!told.isQuiet) open.add(wildfire.id);
  }
  const { newestAt = 0, listedAt = 0, feeds } = released;
  remember(state, { ...(await recall(state)), newestAt, listedAt, feeds, open: [...open] });
  for (const table of MEMORIES) state.delete(table, 'all');
  return undefined;
};

/** Format 2 forgot a watch after 30 days, and kept only that its incident had been told of. */
const forgotten: Phase = async (_, { state, now }) => {
  const entries = await state.scan(listings, { limit: RECORDS_PER_SLICE });
  for (const [id, { isTold }] of entries) {
    state.delete(listings, id);
    const wildfire = isTold ? (await follow(state, id))?.wildfire : undefined;
    if (!wildfire || (await state.get(stories, wildfire.id))) continue;
    const said = { ...saidOf(wildfire, null, now), isQuiet: true };
    // How many alerts it had is not known, and their ids must not come again.
    state.put(stories, wildfire.id, {
      openingId: openingIdOf(id),
      basis: 'official',
      count: MOST_ALERTS,
      probability: null,
      said,
    });
  }
  return entries.length > 0 ? '' : undefined;
};

const indexes: Phase = async (_, { state }) => {
  for (const table of INDEXES) {
    const entries = await state.scan(table, { limit: RECORDS_PER_SLICE });
    for (const [key] of entries) state.delete(table, key);
    if (entries.length > 0) return '';
  }
  return undefined;
};

const PHASES = [fires, incidents, watches, forgotten, indexes];

/** A cursor is the number of a phase, and then that phase's own. */
export function wildfiresUpgrade(
  meansOf: (state: State) => Promise<Pick<Means, 'locate' | 'knownHeat'>>,
): Upgrade {
  /** They are slow to load, and last as long as one upgrade does. */
  let loaded: Pick<Means, 'locate' | 'knownHeat'> | undefined;
  return {
    name: 'wildfires',
    label: 'joining fires and incidents into wildfires',
    async slice(cursor, { state, now }) {
      if (cursor === '' || !loaded) loaded = await meansOf(state);
      const means = { state, now, ...loaded };
      for (
        let phase = Number(cursor[0] ?? 0), from = cursor.slice(1);
        phase < PHASES.length;
        phase++, from = ''
      ) {
        const next = await PHASES[phase](from, means);
        if (next !== undefined) return { cursor: `${phase}${next}`, done: phase / PHASES.length };
      }
      return undefined;
    },
  };
}
