import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import { PLAINLY_LARGE_CELLS } from '../../lib/domain/wildfires/thresholds.js';
import type { Stage } from '../../lib/runtime/stage.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY, MS_PER_MINUTE } from '../../lib/support/time.js';
import { newestListingAt } from '../registrar/index.js';
import { resolveHeads } from '../tracker/index.js';
import { sizeCells } from './evidence.js';
import { examineStored } from './examine.js';
import type { KnownHeat } from './static-heat.js';

/** Older heat can still belong to an incident that is listed now. It also leaves room for a clock that is fast. */
export const RECENT_MS = 10 * MS_PER_DAY;

/** GOES changes a fire every few minutes. Once it is large, old or static, this often is enough. */
const REST_MS = 30 * MS_PER_MINUTE;
const OLD_MS = 2 * MS_PER_DAY;

/** A resting fire's figures when it was last examined. */
type Rest = Pick<Fire, 'last_detected_at' | 'detections'>;
const rests = jsonTable<Rest>('rest', 1);

const isDue = (fire: Fire, rest: Rest | undefined): boolean =>
  !rest ||
  fire.absorbed.length > 0 ||
  fire.detections !== rest.detections ||
  Math.abs(fire.last_detected_at - rest.last_detected_at) >= REST_MS;

/** Describes the fires that have burned lately. It reads the tracker's records, and so runs in the tracker's task. */
export function observer(knownHeat: () => KnownHeat | undefined): Stage<'fires'> {
  return {
    async process(fires, { state, now }) {
      const isRecent = (fire: Fire): boolean => now - fire.last_detected_at <= RECENT_MS;
      // Of history, only these can be of a wildfire: a store without listings has no incident to own the small ones.
      const hasListings = (await newestListingAt(state)) !== undefined;
      const mayMatter = (fire: Fire): boolean =>
        hasListings || fire.absorbed.length > 0 || fire.pixels >= PLAINLY_LARGE_CELLS;
      const sightings: Sighting[] = fires
        .filter((fire) => !isRecent(fire) && mayMatter(fire))
        .map((fire) => ({ fire }));
      const recent = fires.filter(isRecent);
      const resting = await state.getMany(
        rests,
        recent.map(({ id }) => id),
      );
      const due = recent.filter((fire, at) => isDue(fire, resting[at]));
      const stored = await resolveHeads(
        state,
        due.map(({ id }) => id),
      );
      for (const fire of due) {
        const { id, detections, first_detected_at, last_detected_at } = fire;
        const head = stored.get(id);
        const evidence = head && (await examineStored(state, head, knownHeat()));
        sightings.push({ fire, evidence });
        if (
          !evidence ||
          sizeCells(evidence) >= PLAINLY_LARGE_CELLS ||
          last_detected_at - first_detected_at >= OLD_MS
        )
          state.put(rests, id, { detections, last_detected_at });
      }
      return { sightings };
    },
  };
}
