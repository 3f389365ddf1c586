import type { Evidence } from '../../lib/domain/messages/sighting.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import {
  GAP_MINUTES,
  latestRecord,
  kinds,
  wholeRecord,
  type FireRecord,
  type StoredHead,
} from '../tracker/index.js';
import { evidenceOf, sizeCells } from './evidence.js';
import { withoutGlint } from './glint.js';
import { withoutStaticHeat, type KnownHeat } from './static-heat.js';

/** Pixels that stray from a static source are no fire either, unless they outgrow this. */
const MAX_STRAY_CELLS = 4;

const kindsOf = kinds();

/** Undefined if what burns now is static heat or glint. Without `known`, all heat counts. */
export async function examine(
  state: StateReader,
  record: FireRecord,
  known: KnownHeat | undefined,
): Promise<Evidence | undefined> {
  const sorted = kindsOf(record.passes);
  const all = sorted.live.slice();
  if (!known) return evidenceOf(all);
  const unlit = withoutGlint(all, sorted);
  const passes = unlit.length > 0 ? await withoutStaticHeat(state, unlit, known) : [];
  if (passes.length === 0) return undefined;
  const evidence = evidenceOf(passes);
  const isOver = all[all.length - 1].minute - evidence.lastMinute > GAP_MINUTES;
  const isStray = passes.length < all.length / 2 && sizeCells(evidence) <= MAX_STRAY_CELLS;
  return isOver || isStray ? undefined : evidence;
}

/** Longer than nearly any wildfire burns. */
const LOOK_BACK_MINUTES = 60 * MINUTES_PER_DAY;

/** As `examine`. A flare's fire is open for years, so its older passes are read only if what burns now goes back to them. */
export async function examineStored(
  state: StateReader,
  stored: StoredHead,
  known: KnownHeat | undefined,
): Promise<Evidence | undefined> {
  const { passes, archive } = stored.head;
  if (!archive) return examine(state, stored.head, known);
  const latest = await latestRecord(state, stored, passes[passes.length - 1].minute - LOOK_BACK_MINUTES);
  if (latest) {
    const evidence = await examine(state, latest, known);
    if (!evidence || evidence.firstMinute - latest.passes[0].minute > GAP_MINUTES) return evidence;
  }
  return examine(state, await wholeRecord(state, stored), known);
}
