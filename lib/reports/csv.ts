import { toCsv, type CsvValue } from '../formats/write/csv.js';
import type { TypedTable } from '../formats/write/table.js';
import { SPLIT_FIELDS, distinctName, kindOf, type Report, type Total } from './report.js';
import { scopeCells } from './scope.js';

function table(report: Report, rows: Total[]): [header: string[], rows: CsvValue[][]] {
  const kind = report.allColumns ? undefined : kindOf(report);
  if (kind === 'county-months') {
    return [['year_month', 'fire_intensity'], rows.map((row) => [row.year_month, row.fire_intensity])];
  }
  if (kind === 'state-counties') {
    const ranked = [...rows].sort((a, b) => b.fire_intensity - a.fire_intensity);
    return [
      ['county_name', 'total_fire_intensity'],
      ranked.map((row) => [distinctName(row, report.directory), row.fire_intensity]),
    ];
  }
  const columns = [
    'geoid',
    'name',
    'state',
    ...SPLIT_FIELDS[report.by],
    'detections',
    'fire_intensity',
    'peak_frp_mw',
    ...(report.withParts ? (['suspect_intensity', 'static_intensity'] as const) : []),
  ] as const;
  const scope = report.scope ? scopeCells(report.scope) : {};
  return [
    [...columns, ...Object.keys(scope)],
    rows.map((row) => [...columns.map((column) => row[column]), ...Object.values(scope)]),
  ];
}

/** Every column, with its type, for Parquet and xlsx. */
export function totalsTable(report: Report, totals: Total[]): TypedTable {
  const [header, rows] = table({ ...report, allColumns: true, withParts: true }, totals);
  const typeOf = (name: string): TypedTable['columns'][number]['type'] =>
    name.endsWith('detections') ? 'BIGINT' : /intensity$|_mw$/.test(name) ? 'DOUBLE' : 'VARCHAR';
  return { columns: header.map((name) => ({ name, type: typeOf(name) })), rows };
}

export function totalsCsv(report: Report, totals: Total[]): string {
  const [header, rows] = table(report, totals);
  if (!report.simulated) return toCsv(header, rows);
  return toCsv(
    [...header, 'simulated'],
    rows.map((row) => [...row, true]),
  );
}
