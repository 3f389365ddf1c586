import type { Evidence } from '../../lib/domain/messages/sighting.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { GAP_MINUTES, livePasses, type FireRecord } from '../tracker/index.js';
import { evidenceOf, sizeCells } from './evidence.js';
import { withoutGlint } from './glint.js';
import { withoutStaticHeat, type KnownHeat } from './static-heat.js';

/** Pixels that stray from a static source are no fire either, unless they outgrow this. */
const MAX_STRAY_CELLS = 4;

/** Undefined if what burns now is static heat or glint. Without `known`, all heat counts. */
export async function examine(
  state: StateReader,
  record: FireRecord,
  known: KnownHeat | undefined,
): Promise<Evidence | undefined> {
  const all = livePasses(record);
  if (!known) return evidenceOf(all);
  const unlit = withoutGlint(all);
  const passes = unlit.length > 0 ? await withoutStaticHeat(state, unlit, known) : [];
  if (passes.length === 0) return undefined;
  const evidence = evidenceOf(passes);
  const isOver = all[all.length - 1].minute - evidence.lastMinute > GAP_MINUTES;
  const isStray = passes.length < all.length / 2 && sizeCells(evidence) <= MAX_STRAY_CELLS;
  return isOver || isStray ? undefined : evidence;
}
