import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { takeDetections, type Detections } from '../../lib/domain/detections/batch.js';
import { geoidText } from '../../lib/domain/detections/codes.js';
import { cellOf } from '../../lib/domain/geo/cell.js';
import { exportColumns } from '../../lib/formats/write/detections/columns.js';
import type { Export } from '../../lib/formats/write/detections/encode.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { UsageError } from '../../lib/support/errors.js';
import { allRows } from '../../lib/support/radix.js';
import { dayOfMinute } from '../../lib/support/time.js';
import {
  countedRows,
  parseTotalsQuery,
  prunedDetections,
  type RowsQuery,
  type TypedTotalsQuery,
} from '../aggregator/index.js';
import { findFire, livePasses, type FireRecord } from '../tracker/index.js';

export interface TypedExportQuery extends Omit<TypedTotalsQuery, 'by'> {
  fire?: string;
}

export interface ExportSource {
  state: StateReader;
  directory: CountyDirectory;
  simulated?: boolean;
}

export interface StoredExport extends Export {
  /** Detections that are in the totals, but whose rows were pruned. For a fire: of its counties and days. */
  pruned: number;
}

/** The query, narrowed to the fire's days and to each of its counties. */
function queriesOfFire(record: FireRecord, query: RowsQuery): RowsQuery[] {
  const passes = livePasses(record);
  const from = Math.max(query.from ?? -Infinity, dayOfMinute(passes[0].minute));
  const to = Math.min(query.to ?? Infinity, dayOfMinute(passes[passes.length - 1].minute));
  return record.counties
    .map((county) => ({ ...query, geoid: geoidText(county.geoid), from, to }))
    .filter(({ geoid }) => geoid.startsWith(query.geoid ?? query.stateFips ?? ''));
}

/** A row belongs to the fire that its satellite saw in its cell at its minute. */
async function* rowsOfFire(
  state: StateReader,
  record: FireRecord,
  query: RowsQuery,
): AsyncGenerator<Detections> {
  const passes = livePasses(record);
  const passKey = (minute: number, satellite: number): number => minute * 256 + satellite;
  const cells = new Map(passes.map((pass) => [passKey(pass.minute, pass.satellite), new Set(pass.cells)]));
  for (const ofCounty of queriesOfFire(record, query)) {
    for await (const batch of countedRows(state, ofCounty)) {
      const { minute, satellite, latitude, longitude } = batch;
      const rows = allRows(batch.length).filter((row) =>
        cells.get(passKey(minute[row], satellite[row]))?.has(cellOf(latitude[row], longitude[row])),
      );
      if (rows.length > 0) yield takeDetections(batch, rows);
    }
  }
}

/** Checks what a user typed, and gives the rows that it asks for. `prefix` is `--` on the command line. */
export async function openExport(
  { state, directory, simulated }: ExportSource,
  { fire: id, ...typed }: TypedExportQuery,
  prefix = '',
): Promise<StoredExport> {
  const query = parseTotalsQuery(typed, directory, prefix);
  const fire = id === undefined ? undefined : await findFire(state, id);
  if (id !== undefined && !fire) throw new UsageError(`There is no fire "${id}".`, 'not_found');
  async function* batches(): AsyncGenerator<Detections> {
    for await (const batch of fire ? rowsOfFire(state, fire.record, query) : countedRows(state, query)) {
      yield batch;
      await yieldToOthers();
    }
  }
  let pruned = 0;
  for (const each of fire ? queriesOfFire(fire.record, query) : [query])
    pruned += await prunedDetections(state, each);
  const geoids = directory.all.map(({ geoid }) => geoid);
  return { columns: exportColumns(geoids, simulated), batches: batches(), pruned };
}
