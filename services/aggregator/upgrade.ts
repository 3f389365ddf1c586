// Formats 1 and 2 kept a record for each county and day, under `day/DATE/GEOID`.
import { geoidText } from '../../lib/domain/detections/codes.js';
import type { RowPass } from '../../lib/domain/detections/passes.js';
import { RowTable } from '../../lib/domain/detections/rows.js';
import { Block } from '../../lib/runtime/store/block.js';
import { ByteReader } from '../../lib/runtime/store/bytes.js';
import { RowReader } from '../../lib/runtime/store/row-bytes.js';
import { rawTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { shareOfTime, type Upgrade } from '../../lib/runtime/upgrade.js';
import { MS_PER_DAY, isoOfDay } from '../../lib/support/time.js';
import { compareTallies, tallyDay } from './parts.js';
import { shippedStaticHeat } from './static-heat.js';
import {
  LAYOUT,
  blockKey,
  countyMonths,
  dayBlocks,
  monthKey,
  packDay,
  pinShares,
  unpackDay,
} from './tables.js';

const countyDays = rawTable('day');

const SLICE_RECORDS = 10_000;

class Version1Reader extends RowReader {
  protected override readRow(row: number): void {
    const { input, table } = this;
    table.latitudeE5[row] = this.latitudeE5 += input.signed();
    table.longitudeE5[row] = this.longitudeE5 += input.signed();
    table.frpKw[row] = input.unsigned() - 1;
    const attributes = input.unsigned();
    table.copy[row] = attributes & 1 ? input.signed() : 0;
    table.brightnessE2[row] = attributes >>> 8;
    table.labels[row] = (attributes >>> 1) & 127;
    table.geoid[row] = this.geoid;
    table.marks[row] = 0;
  }
}

const passesOf = (table: RowTable, geoid: number, bytes: Buffer): RowPass[] =>
  bytes[0] === 1
    ? new Version1Reader(new ByteReader(bytes.subarray(1)), table, LAYOUT, geoid).passes()
    : unpackDay(table, geoid, bytes.subarray(1));

/** The rows of some counties' days, for an upgrade that comes before `daysIntoBlocks`. */
export async function earlierPasses(
  state: StateReader,
  table: RowTable,
  days: readonly { geoid: number; day: number }[],
): Promise<RowPass[]> {
  const stored = await state.getMany(
    countyDays,
    days.map(({ geoid, day }) => `${isoOfDay(day)}/${geoidText(geoid)}`),
  );
  return stored.flatMap((bytes, at) => (bytes ? passesOf(table, days[at].geoid, bytes) : []));
}

/** Format 1 also kept no suspect and static parts in its months, so the day is summed again. */
async function fromVersion1(
  state: State,
  geoid: number,
  day: number,
  bytes: Buffer,
  table: RowTable,
): Promise<Buffer> {
  table.length = 0;
  const passes = passesOf(table, geoid, bytes);
  const others = ((await state.get(countyMonths, monthKey(geoid, day))) ?? []).filter(
    (one) => one.day !== day,
  );
  const tallies = others.concat(tallyDay(day, table, passes, shippedStaticHeat())).sort(compareTallies);
  if (tallies.length > 0) state.put(countyMonths, monthKey(geoid, day), tallies);
  else state.delete(countyMonths, monthKey(geoid, day));
  return packDay(table, passes);
}

const dayOfKey = (key: string): number => Date.parse(key.slice(0, 10)) / MS_PER_DAY;

/** The records that are left say where it goes on. Its cursor is only the first day, for the progress bar. */
export const daysIntoBlocks: Upgrade = {
  name: 'day-blocks',
  label: "the counties' rows",
  async slice(cursor, { state, countyPartitions }) {
    const [last] = await state.scan(countyDays, { limit: 1, reverse: true });
    if (!last) return undefined;
    const page = await state.scan(countyDays, { limit: SLICE_RECORDS });
    const shares = await pinShares(state, countyPartitions);
    const table = new RowTable();
    for (const [key, bytes] of page) {
      const [day, geoid] = [dayOfKey(key), Number(key.slice(-5))];
      const block = (await state.get(dayBlocks, blockKey(day, geoid, shares))) ?? new Block();
      block.set(
        geoid,
        bytes[0] === 1 ? await fromVersion1(state, geoid, day, bytes, table) : bytes.subarray(1),
      );
      state.put(dayBlocks, blockKey(day, geoid, shares), block);
      state.delete(countyDays, key);
    }
    if (page.length < SLICE_RECORDS) return undefined;
    const first = cursor === '' ? dayOfKey(page[0][0]) : Number(cursor);
    return {
      cursor: String(first),
      done: shareOfTime(first, dayOfKey(page[page.length - 1][0]), dayOfKey(last[0])),
    };
  },
};
