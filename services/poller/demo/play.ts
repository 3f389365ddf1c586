import { setTimeout as sleep } from 'node:timers/promises';
import { concatDetections, takeDetections, type Detections } from '../../../lib/domain/detections/batch.js';
import { DetectionSorter, arrivalMs } from '../../../lib/runtime/sorter.js';
import type { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { arrivalSteps } from '../../../lib/runtime/embedded/replay.js';
import { MS_PER_DAY, type Clock } from '../../../lib/support/time.js';
import { perimeters } from '../../registrar/index.js';
import { noteNewest, sources, type StoredSource } from '../status.js';
import { listingsOfDay, type SimulatedListing } from './incidents.js';
import { firesOfDay } from './season.js';

const HISTORY_DAYS = 900;
const BUSY_DAYS = 8;

/** The last two days pass in one minute. */
const PLAYED_MS = 2 * MS_PER_DAY;
const PLAYING_MS = 60_000;
const FRAME_MS = 500;

/** Starts two days back, catches up with the wall clock, and then keeps pace with it. */
export function demoClock(): Clock {
  const startedAt = Date.now();
  return () => Date.now() - Math.round(PLAYED_MS * Math.max(0, 1 - (Date.now() - startedAt) / PLAYING_MS));
}

/** Loads a simulated history, and then feeds simulated rows as `clock` reaches them. */
export async function playDemo(runtime: EmbeddedRuntime, clock: Clock): Promise<{ stop(): Promise<void> }> {
  const source: StoredSource = { title: 'Simulated season (no real data)', newest: {} };
  const firstBusyDay = Math.floor(clock() / MS_PER_DAY) - BUSY_DAYS;
  let nextDay = firstBusyDay - HISTORY_DAYS;
  let waiting = concatDetections([]);
  let reports: SimulatedListing[] = [];

  function arrivedBy(now: number): Detections {
    const days = [waiting];
    for (; nextDay <= now / MS_PER_DAY; nextDay++) {
      const { fires, detections } = firesOfDay(nextDay, nextDay >= firstBusyDay);
      days.push(detections);
      if (nextDay >= firstBusyDay) reports.push(...listingsOfDay(nextDay, fires));
    }
    const all = concatDetections(days);
    const rows = [...all.firstSeenMs.keys()];
    const pick = (arrived: boolean): Detections =>
      takeDetections(
        all,
        rows.filter((row) => all.firstSeenMs[row] <= now === arrived),
      );
    waiting = pick(false);
    return pick(true);
  }

  async function feed(now: number): Promise<void> {
    const detections = arrivedBy(now);
    const sorter = new DetectionSorter(arrivalMs);
    sorter.add(detections);
    const due = reports
      .filter(({ listing }) => listing.seen_at <= now)
      .sort((a, b) => a.listing.seen_at - b.listing.seen_at);
    reports = reports.filter(({ listing }) => listing.seen_at > now);
    await runtime.run([
      ...arrivalSteps(
        sorter.sorted(),
        due.map(({ listing }) => listing),
      ),
      { now },
    ]);
    noteNewest(source, detections);
    await runtime.update((state) => {
      for (const { listing, perimeter } of due) if (perimeter) state.put(perimeters, listing.id, perimeter);
      state.put(sources, 'simulated', { ...source, attemptedAt: now, succeededAt: now });
    });
  }

  // History comes in one piece, as a backfill would. The busy days come as they arrived, and so raise alerts.
  const busyFrom = firstBusyDay * MS_PER_DAY;
  await runtime.run([{ now: busyFrom, intake: { detections: arrivedBy(busyFrom), rejections: [] } }]);
  await feed(clock());

  const stopping = new AbortController();
  const playing = (async (): Promise<void> => {
    const nextFrame = (): Promise<boolean> =>
      sleep(FRAME_MS, true, { signal: stopping.signal }).catch(() => false);
    while (await nextFrame()) await feed(clock());
  })();
  return {
    async stop() {
      stopping.abort();
      await playing;
    },
  };
}
