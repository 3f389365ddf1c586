import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Evidence, Sighting } from '../../lib/domain/messages/sighting.js';
import type { Stage } from '../../lib/runtime/stage.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { GAP_MINUTES, livePasses, resolveFires, type FireRecord } from '../tracker/index.js';
import { evidenceOf, sizeCells } from './evidence.js';
import { withoutStaticHeat, type KnownHeat } from './static-heat.js';

/** A fire last seen longer ago than this is history: it is not scored, and never alerts. */
const MAX_AGE_MS = 48 * MS_PER_HOUR;

export const isLive = (lastSeenAt: number, now: number): boolean => now - lastSeenAt <= MAX_AGE_MS;

/** Pixels that stray from a static source are no fire either, unless they outgrow this. */
const MAX_STRAY_CELLS = 4;

/** Undefined if what burns now is static heat. */
export async function examine(
  state: StateReader,
  record: FireRecord,
  known: KnownHeat,
): Promise<Evidence | undefined> {
  const all = livePasses(record);
  const passes = await withoutStaticHeat(state, all, known);
  if (passes.length === 0) return undefined;
  const evidence = evidenceOf(passes);
  const isOver = all[all.length - 1].minute - evidence.lastMinute > GAP_MINUTES;
  const isStray = passes.length < all.length / 2 && sizeCells(evidence) <= MAX_STRAY_CELLS;
  return isOver || isStray ? undefined : evidence;
}

/** Describes the fires that burn now. It reads the tracker's records, and so runs in the tracker's task. */
export function observer(knownHeat: () => KnownHeat): Stage<'fires'> {
  return {
    async process(fires, { state, now }) {
      const burns = (fire: Fire): boolean => isLive(fire.last_detected_at, now);
      const stored = await resolveFires(
        state,
        fires.filter(burns).map(({ id }) => id),
      );
      const sightings: Sighting[] = [];
      for (const fire of fires) {
        const record = stored.get(fire.id)?.record;
        if (record) sightings.push({ fire, evidence: await examine(state, record, knownHeat()) });
        // History can join two fires that have alerted.
        else if (fire.absorbed.length > 0) sightings.push({ fire });
      }
      return { sightings };
    },
  };
}
