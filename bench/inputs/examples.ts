// Examples for the learners: real detections, none repeated, each labelled with the class of its FRP.
import { UsageError } from '../../lib/support/errors.js';
import { cachedInput, sourcePath, type Setup } from '../harness/setup.js';
import { query, sqlText } from '../harness/sql.js';

/** Nine, because MLlib rounds the square root up and Emberline down, and both must try three at a split. */
export const FEATURES = [
  ...['latitude', 'longitude', 'day_of_year', 'weekday', 'minute_of_day', 'sensor'],
  ...['near_in_pass', 'near_in_day', 'near_ever'],
];
const CLASS_EDGES_MW = [3, 20, 100];
export const CLASSES = [0, 1, 2, 3];
const HELD_OUT_SHARE = 0.05;

function detectionsSql(setup: Setup): string {
  const csv = (files: string): string =>
    `read_csv(${sqlText(sourcePath(setup, files))}, all_varchar = true, union_by_name = true)`;
  const firms = (files: string): string =>
    `SELECT latitude, longitude, acq_date::DATE, acq_time, satellite, frp FROM ${csv(files)}`;
  return `SELECT DISTINCT y::DOUBLE AS latitude, x::DOUBLE AS longitude, day, clock::INT AS clock, satellite,
      power::DOUBLE AS frp
    FROM (
      SELECT Lat, Lon, strptime(YearDay, '%Y%j')::DATE, Time, Satellite, "Fire RadPower" FROM ${csv('hms/*.csv.gz')}
      UNION ALL ${firms('season-2026/*.csv.gz')} UNION ALL ${firms('firms/*.csv.gz')}
    ) AS sources(y, x, day, clock, satellite, power)
    WHERE frp >= 0`;
}

/** `trainRows` rows to learn from, and some more with `held_out` 1, on which the learners must agree. */
export function examplesFile(setup: Setup): Promise<string> {
  const { trainRows } = setup;
  const rows = Math.ceil(trainRows * (1 + HELD_OUT_SHARE));
  const near = 'count(*) OVER (PARTITION BY floor(latitude * 10), floor(longitude * 10)';
  return cachedInput(setup, `examples-${trainRows}.parquet`, async (draft) => {
    const [{ Count }] = await query<{ Count: bigint }>(`COPY (
      SELECT COLUMNS(name -> name IN (${FEATURES.map(sqlText).join(', ')}))::DOUBLE, label,
        (place > ${trainRows})::INT AS held_out
      FROM (
        SELECT latitude, longitude, dayofyear(day) AS day_of_year, dayofweek(day) AS weekday,
          clock // 100 * 60 + clock % 100 AS minute_of_day, dense_rank() OVER (ORDER BY satellite) AS sensor,
          ${near}, day, clock) AS near_in_pass, ${near}, day) AS near_in_day, ${near}) AS near_ever,
          ${CLASS_EDGES_MW.map((edge) => `(frp >= ${edge})::INT`).join(' + ')} AS label,
          row_number() OVER (ORDER BY hash(latitude, longitude, day, clock, satellite, frp)) AS place
        FROM (${detectionsSql(setup)})
      ) WHERE place <= ${rows} ORDER BY place
    ) TO ${sqlText(draft)} (FORMAT parquet)`);
    if (Count < rows) throw new UsageError(`The real data has ${Count} usable rows, and ${rows} are needed.`);
  });
}
