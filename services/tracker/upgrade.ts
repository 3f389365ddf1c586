// Format 2 kept the tracker's rows in its tiles. Format 1 kept a fingerprint of each there.
import { satelliteOfSource, tierOfSource } from '../../lib/domain/detections/identity.js';
import {
  blankPass,
  compareRows,
  placePass,
  rowsOf,
  setRows,
  type RowPass,
} from '../../lib/domain/detections/passes.js';
import type { RowTable } from '../../lib/domain/detections/rows.js';
import { ByteReader } from '../../lib/runtime/store/bytes.js';
import { RowReader } from '../../lib/runtime/store/row-bytes.js';
import { rawTable, type StateReader } from '../../lib/runtime/store/table.js';
import { shareOfTime, type Upgrade } from '../../lib/runtime/upgrade.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { fingerprintOf, minuteOfFingerprint } from './fingerprints.js';
import { distinctHeads } from './fires.js';
import { LAYOUT, Slots, landmassAt, slotOf } from './slots.js';
import { centreOfTile, periodOfKey, readTile, tileOfKey, tiles, type Tile } from './tiles.js';
import { GAP_MINUTES } from './tunables.js';

const storedTiles = rawTable(tiles.name);

const SLICE_TILES = 1000;

/** Puts the rows that the totals hold of some counties' days in the table. */
export type RowsOfDays = (
  state: StateReader,
  table: RowTable,
  days: readonly { geoid: number; day: number }[],
) => Promise<RowPass[]>;

interface EarlierTile extends Tile {
  fingerprints: Set<number>;
  rows: number[];
}

function readEarlierTile(bytes: Buffer, table: RowTable): EarlierTile {
  const input = new ByteReader(bytes.subarray(1));
  const fingerprints = new Set<number>();
  for (let left = input.unsigned(), print = 0; left > 0; left--)
    fingerprints.add((print += input.unsigned()));
  const { fires } = readTile(input);
  const [reader, start] = [new RowReader(input, table, LAYOUT), table.length];
  // Version 1 ends here.
  for (let left = bytes[0] === 1 ? 0 : input.unsigned(), minute = 0; left > 0; left--) {
    minute += input.signed();
    const source = input.unsigned();
    reader.fill(blankPass(minute, satelliteOfSource(source), tierOfSource(source)));
  }
  return { fires, fingerprints, rows: Array.from({ length: table.length - start }, (_, at) => start + at) };
}

/** Turns the fingerprints of one period's tiles into rows, as far as the totals have them. */
async function recall(
  state: StateReader,
  table: RowTable,
  period: number,
  earlier: readonly EarlierTile[],
  rowsOfDays: RowsOfDays,
): Promise<void> {
  const owners = new Map<number, EarlierTile>();
  for (const tile of earlier) for (const fingerprint of tile.fingerprints) owners.set(fingerprint, tile);
  const ids = [...new Set(owners.values())].flatMap(({ fires }) => fires.map(({ fire }) => fire));
  const heads = await distinctHeads(state, new Set(ids));
  const geoids = new Set(heads.flatMap(({ head }) => head.counties.map(({ geoid }) => geoid)));
  const length = GAP_MINUTES / MINUTES_PER_DAY;
  const days = [...geoids].flatMap((geoid) =>
    Array.from({ length }, (_, day) => ({ geoid, day: period * length + day })),
  );
  for (const row of (await rowsOfDays(state, table, days)).flatMap(rowsOf)) {
    const fingerprint = fingerprintOf(table, row);
    const tile = owners.get(fingerprint);
    if (!tile?.fingerprints.delete(fingerprint)) continue;
    table.brightnessE2[row] = Math.round(table.brightnessE2[row] / 100) * 100;
    // The stored fires count each of them, copy or not.
    table.marks[row] = 0;
    tile.rows.push(row);
  }
}

async function moveRows(slots: Slots, rows: readonly number[]): Promise<void> {
  const { table } = slots;
  const landmassOfRow = (row: number): number =>
    landmassAt(table.latitudeE5[row] / 1e5, table.longitudeE5[row] / 1e5);
  const changed = new Set(rows.map((row) => slotOf(landmassOfRow(row), table.minute[row])));
  await slots.load(changed);
  for (const slot of changed) slots.change(slot);
  const merged = new Map<RowPass, number[]>();
  for (const row of rows) {
    const source = table.source[row];
    const blank = blankPass(table.minute[row], satelliteOfSource(source), tierOfSource(source));
    const pass = placePass(slots.passes[landmassOfRow(row)], blank);
    if (!merged.get(pass)?.push(row)) merged.set(pass, [...rowsOf(pass), row]);
  }
  for (const [pass, all] of merged)
    setRows(
      table,
      pass,
      all.sort((a, b) => compareRows(table, a, b)),
    );
}

/** Its cursor is the first period, and the key to go on from. */
export const tilesIntoSlots = (rowsOfDays: RowsOfDays): Upgrade => ({
  name: 'fire-rows',
  label: "the fires' rows",
  async slice(cursor, { state }) {
    const [first, from] = cursor.split(' ');
    const page = await state.scan(storedTiles, { from, limit: SLICE_TILES });
    const slots = new Slots(state);
    const earlier = page
      .filter(([, bytes]) => bytes[0] <= 2)
      .map(([key, bytes]) => ({ key, period: periodOfKey(key), ...readEarlierTile(bytes, slots.table) }));
    for (const period of new Set(earlier.map((tile) => tile.period)))
      await recall(
        state,
        slots.table,
        period,
        earlier.filter((tile) => tile.period === period),
        rowsOfDays,
      );
    await moveRows(
      slots,
      earlier.flatMap(({ rows }) => rows),
    );
    for (const { key, period, fires, fingerprints } of earlier) {
      if (fires.length > 0) state.put(tiles, key, { fires });
      else state.delete(tiles, key);
      for (const fingerprint of fingerprints) {
        const slot = slotOf(
          landmassAt(...centreOfTile(tileOfKey(key))),
          minuteOfFingerprint(period, fingerprint),
        );
        await slots.load([slot]);
        slots.addFingerprint(slot, fingerprint);
        slots.change(slot);
      }
    }
    slots.save();
    if (page.length < SLICE_TILES) return undefined;
    const [[last]] = await state.scan(storedTiles, { limit: 1, reverse: true });
    const [start, reached] = [
      first === '' ? periodOfKey(page[0][0]) : Number(first),
      page[SLICE_TILES - 1][0],
    ];
    return {
      cursor: `${start} ${reached}!`,
      done: shareOfTime(start, periodOfKey(reached), periodOfKey(last)),
    };
  },
});
