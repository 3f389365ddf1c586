// Drops the fires that ended before a horizon, with their rows. One that burned past it is kept whole.
import { takeDetections, type Detections } from '../../lib/domain/detections/batch.js';
import type { Row } from '../../lib/domain/detections/passes.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { LANDMASSES, landmassOf, type Landmass } from '../../lib/domain/geo/landmass.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { allRows } from '../../lib/support/radix.js';
import { MINUTES_PER_DAY, dayOfMinute } from '../../lib/support/time.js';
import { dissolve } from './dissolve.js';
import { resolveHeads } from './fires.js';
import { fireId, foundingOf } from './ids.js';
import { fireHeads } from './tables.js';
import type { TileSet } from './tile-set.js';
import {
  centreOfTile,
  passesOf,
  periodOfMinute,
  periodPrefix,
  tileOfKey,
  tiles,
  type Tile,
} from './tiles.js';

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
export async function pruneFires(state: State, set: TileSet, batch: Detections): Promise<string[]> {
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
    dropped = dropped.concat(await dropEnded(state, set, landmass, last, horizon));
    state.put(horizons, landmass, horizon);
  }
  return dropped;
}

async function dropEnded(
  state: State,
  set: TileSet,
  landmass: Landmass,
  from: number,
  horizon: number,
): Promise<string[]> {
  const range = {
    from: periodPrefix(periodOfMinute(from)),
    to: periodPrefix(periodOfMinute(horizon - 1) + 1),
  };
  const passed = (await state.scan(tiles, range))
    .map(([key]) => tileOfKey(key))
    .filter((id) => landmassOf(...centreOfTile(id)) === landmass);
  // The fires that go on must have their rows here before the aggregator lets go of its own.
  await set.open(passed);
  const heads = await resolveHeads(
    state,
    new Set(passed.flatMap((id) => set.get(id).fires.map(({ fire }) => fire))),
  );
  const ended = [...new Map(Array.from(heads.values(), (stored) => [stored.id, stored])).values()].filter(
    ({ head }) => head.passes[head.passes.length - 1].minute < horizon,
  );
  const dissolved = await dissolve(state, set, ended);
  const theirs = new Set([...dissolved.rows.values()].flat().flatMap(({ rows }) => rows));
  for (const id of new Set([...dissolved.tiles, ...passed])) dropRows(set.change(id), theirs, horizon);

  const ids = ended.map(({ id }) => id).sort();
  if (ids.length > 0) await dropRedirects(state, landmass, ids[0], horizon);
  return ids;
}

/** Rows before the horizon never change again, so their copies go too. */
function dropRows(tile: Tile, dropped: ReadonlySet<Row>, horizon: number): void {
  const passes = passesOf(tile);
  for (const pass of passes)
    if (pass.minute < horizon) pass.rows = pass.rows.filter((row) => !row.isCopy && !dropped.has(row));
  tile.rows = passes.filter(({ rows }) => rows.length > 0);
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
