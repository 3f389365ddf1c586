// Drops the fires that ended before a horizon, with their rows. One that burned past it is kept whole.
import { takeDetections, type Detections } from '../../lib/domain/detections/batch.js';
import { rowsOf, setRows } from '../../lib/domain/detections/passes.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { LANDMASSES, landmassOf, type Landmass } from '../../lib/domain/geo/landmass.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { allRows } from '../../lib/support/radix.js';
import { MINUTES_PER_DAY, dayOfMinute } from '../../lib/support/time.js';
import { dissolve, type View } from './dissolve.js';
import { distinctHeads, resolveHeads } from './fires.js';
import { fireId, foundingOf } from './ids.js';
import { slotOf, type Slots } from './slots.js';
import { fireHeads } from './tables.js';
import { centreOfTile, periodOfMinute, periodPrefix, tileOfKey, tiles } from './tiles.js';

/** By landmass: the minute before which fires were pruned. Older rows are no longer grouped. */
const horizons = jsonTable<number>('fire-horizon', 1);

export async function afterHorizon(state: StateReader, batch: Detections): Promise<Detections> {
  const minutes = await state.getMany(horizons, LANDMASSES);
  if (minutes.every((minute) => minute === undefined)) return batch;
  const isAfter = (row: number): boolean =>
    batch.minute[row] >=
    (minutes[LANDMASSES.indexOf(landmassOf(batch.latitude[row], batch.longitude[row]))] ?? -Infinity);
  return takeDetections(batch, allRows(batch.length).filter(isAfter));
}

/** Moves the horizon of each row's landmass past that row's day. Returns the ids of the fires dropped. */
export async function pruneFires(view: View, batch: Detections): Promise<string[]> {
  const { state } = view;
  const wanted = new Map<Landmass, number>();
  for (let row = 0; row < batch.length; row++) {
    const landmass = landmassOf(batch.latitude[row], batch.longitude[row]);
    const dayEnd = (dayOfMinute(batch.minute[row]) + 1) * MINUTES_PER_DAY;
    wanted.set(landmass, Math.max(wanted.get(landmass) ?? 0, dayEnd));
  }
  let dropped: string[] = [];
  for (const [landmass, horizon] of wanted) {
    const last = (await state.get(horizons, landmass)) ?? 0;
    if (horizon <= last) continue;
    dropped = dropped.concat(await dropEnded(view, landmass, last, horizon));
    state.put(horizons, landmass, horizon);
  }
  return dropped;
}

async function dropEnded(view: View, landmass: Landmass, from: number, horizon: number): Promise<string[]> {
  const { state, slots } = view;
  const range = {
    from: periodPrefix(periodOfMinute(from)),
    to: periodPrefix(periodOfMinute(horizon - 1) + 1),
  };
  const named = (await state.scan(tiles, range))
    .filter(([key]) => landmassOf(...centreOfTile(tileOfKey(key))) === landmass)
    .flatMap(([, { fires }]) => fires.map(({ fire }) => fire));
  const ended = (await distinctHeads(state, new Set(named))).filter(
    ({ head }) => head.passes[head.passes.length - 1].minute < horizon,
  );
  for (const slot of await slots.loadBetween(LANDMASSES.indexOf(landmass), from, horizon))
    if (slots.fingerprints.delete(slot)) slots.change(slot);
  dropRows(
    slots,
    new Set([...(await dissolve(view, ended)).values()].flat()),
    LANDMASSES.indexOf(landmass),
    horizon,
  );

  const ids = ended.map(({ id }) => id).sort();
  if (ids.length > 0) await dropRedirects(state, landmass, ids[0], horizon);
  return ids;
}

/** Rows before the horizon never change again, so their copies go too. */
function dropRows(slots: Slots, dropped: ReadonlySet<number>, landmass: number, horizon: number): void {
  const { table } = slots;
  for (const pass of slots.passes[landmass]) {
    if (pass.minute >= horizon) break;
    const kept = rowsOf(pass).filter((row) => !table.isCopy(row) && !dropped.has(row));
    if (kept.length === pass.end - pass.start) continue;
    setRows(table, pass, kept);
    slots.change(slotOf(landmass, pass.minute));
  }
}

/** The ids of fires that had merged into dropped ones. */
async function dropRedirects(state: State, landmass: Landmass, from: string, horizon: number): Promise<void> {
  const merged = (await state.scan(fireHeads, { from, to: fireId(horizon, 0) }))
    .filter(([id, { mergedInto }]) => {
      const { cell } = foundingOf(id);
      return mergedInto !== null && landmassOf(cellLatitude(cell), cellLongitude(cell)) === landmass;
    })
    .map(([id]) => id);
  const living = await resolveHeads(state, merged);
  for (const id of merged) if (!living.has(id)) state.delete(fireHeads, id);
}
