// The large input is real data shifted back in time. Three dense stretches are laid end to end as a cycle,
// and the cycle is repeated into the past, so every fire keeps its shape and its pace.
import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import { CountyLocator, NO_COUNTY } from '../../lib/domain/counties/locator.js';
import { UsageError } from '../../lib/support/errors.js';
import { cachedInput, sourcePath, type Setup } from '../harness/setup.js';
import { query, sqlText } from '../harness/sql.js';

/** Latest first: a summer, a week of prescribed burns, and a week of California's largest fires. */
const STRETCHES = [
  { files: 'season-2026/polar.csv.gz', from: '2026-06-09', days: 46 },
  { files: 'firms/*_2025.csv.gz', from: '2025-03-25', days: 8 },
  { files: 'firms/*_2020.csv.gz', from: '2020-09-26', days: 8 },
];
/** Long enough for every fire to close, so that none runs on into the next stretch. */
const GAP_DAYS = 6;
export const CYCLE_DAYS = STRETCHES.reduce((sum, { days }) => sum + days + GAP_DAYS, 0);
const LAST_DAY = '2026-07-24';
/** Emberline refuses earlier dates. */
const FIRST_DAY = '2000-01-01';

function stretchSql(setup: Setup, index: number): string {
  const { files, from, days } = STRETCHES[index];
  const laterDays = STRETCHES.slice(0, index).reduce((sum, later) => sum + later.days + GAP_DAYS, 0);
  const brightness = "coalesce(*COLUMNS('^(brightness|bright_ti4)$'))";
  // The peers know nothing of repeats and revisions, so the input has each row once, and one tier.
  return `SELECT DISTINCT ON (y, x, day, clock, satellite) * FROM (
    SELECT latitude::DOUBLE AS y, longitude::DOUBLE AS x, ${brightness}::DOUBLE AS brightness,
      (acq_date::DATE - DATE '${from}')::INT AS day, ${laterDays + days - 1} - day AS days_back,
      lpad(acq_time, 4, '0') AS clock, satellite, instrument, confidence, version, frp::DOUBLE AS frp, daynight
    FROM read_csv(${sqlText(sourcePath(setup, files))}, all_varchar = true, union_by_name = true)
    WHERE day >= 0 AND day < ${days} AND version LIKE '%NRT'
    ORDER BY ALL)`;
}

interface Point {
  id: number;
  x: number;
  y: number;
  minute: number;
  frp: number;
  satellite: string;
}

/** Those that Emberline might take for a copy of the point before, which the peers would not. */
function nearTwins(byLatitude: readonly Point[]): Point[] {
  const reach = 0.0007;
  return byLatitude.filter((point, index) => {
    for (let at = index - 1; at >= 0 && point.y - byLatitude[at].y < reach; at--) {
      const { x, minute, frp, satellite } = byLatitude[at];
      const isNear = Math.abs(x - point.x) < reach && Math.abs(minute - point.minute) <= 3;
      if (isNear && satellite === point.satellite && Math.abs(frp - point.frp) <= 0.5 + 0.04 * frp)
        return true;
    }
    return false;
  });
}

/** Emberline would snap points just off the coast to a county, and the peers would not. */
async function writeCycle(setup: Setup, draft: string): Promise<void> {
  const stretches = STRETCHES.map((_, index) => `(${stretchSql(setup, index)})`).join(' UNION ALL ');
  const points = await query<Point>(
    `CREATE OR REPLACE TABLE cycle AS ${stretches}; SELECT rowid::INT AS id, x, y, frp, satellite,
      (clock::INT // 100 * 60 + clock::INT % 100 - days_back * 1440)::INT AS minute FROM cycle ORDER BY y, id`,
  );
  const locator = new CountyLocator({ ...shippedBoundaries(), snapKm: 0 });
  const outside = points.filter(({ x, y }) => locator.locate(y, x) === NO_COUNTY);
  const unwanted = outside.concat(nearTwins(points)).map(({ id }) => id);
  await query(`COPY (
      SELECT * FROM cycle WHERE rowid NOT IN (SELECT unnest([${unwanted.join(',')}]))
      ORDER BY days_back DESC, clock, satellite, y, x
    ) TO ${sqlText(draft)} (FORMAT parquet); DROP TABLE cycle`);
}

const cycleFile = (setup: Setup): Promise<string> =>
  cachedInput(setup, 'cycle.parquet', (draft) => writeCycle(setup, draft));

export async function cycleRows(setup: Setup): Promise<number> {
  const sql = `SELECT count(*)::INT AS count FROM read_parquet(${sqlText(await cycleFile(setup))})`;
  return (await query<{ count: number }>(sql))[0].count;
}

/** `rows` rows that end `cyclesBack` cycles ago, oldest first, in the columns of a FIRMS download. */
async function shiftedSql(setup: Setup, rows: number, cyclesBack: number): Promise<string> {
  const [cycle, perCycle] = [await cycleFile(setup), await cycleRows(setup)];
  const copies = Math.ceil(rows / perCycle);
  const mostCopies = Math.floor((Date.parse(LAST_DAY) - Date.parse(FIRST_DAY)) / 86_400_000 / CYCLE_DAYS);
  if (copies + cyclesBack > mostCopies)
    throw new UsageError(`At most ${mostCopies * perCycle} rows fit between ${FIRST_DAY} and ${LAST_DAY}.`);
  return Array.from(
    { length: copies },
    (_, copy) => `(SELECT y AS latitude, x AS longitude, brightness,
        (DATE '${LAST_DAY}' - days_back - ${(cyclesBack + copies - 1 - copy) * CYCLE_DAYS})::VARCHAR AS acq_date,
        clock AS acq_time, satellite, instrument, confidence, version, frp, daynight
      FROM read_parquet(${sqlText(cycle)}, file_row_number = true)
      WHERE file_row_number >= ${copy === 0 ? copies * perCycle - rows : 0})`,
  ).join(' UNION ALL ');
}

/** `json` has one object a line. */
export function detectionsFile(
  setup: Setup,
  rows: number,
  format: 'csv' | 'parquet' | 'json',
  cyclesBack = 0,
): Promise<string> {
  const name = `detections-${rows}${cyclesBack ? `-before-${cyclesBack}` : ''}.${format}`;
  return cachedInput(setup, name, async (draft) =>
    query(`COPY (${await shiftedSql(setup, rows, cyclesBack)}) TO ${sqlText(draft)} (FORMAT ${format})`),
  );
}
