import { basename, extname, join } from 'node:path';
import { storedReport } from '../app/report.js';
import { imageFormatOf } from '../lib/reports/charts/image-format.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { usualChart } from '../lib/reports/chart-types.js';
import { totalsCsv, totalsTable } from '../lib/reports/csv.js';
import { totalsGeoJson, totalsShapefile, zippedShapefile } from '../lib/reports/layer.js';
import { namesFolder, writeFiles } from '../lib/support/output.js';
import { SPLIT_FIELDS, defaultName, type Report, type Total } from '../lib/reports/report.js';
import { parseDay } from '../lib/support/time.js';
import type { Values } from '../lib/support/settings/setting.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import type { totalsOptions } from './totals-options.js';
import { textTable } from './table.js';

type Options = Values<typeof totalsOptions>;
type Format = NonNullable<Options['format']>;
type Files = [path: string, content: string | Buffer][];

const FORMAT_OF_EXTENSION: Partial<Record<string, Format>> = {
  '.csv': 'csv',
  '.json': 'json',
  '.geojson': 'geojson',
  '.shp': 'shapefile',
  '.zip': 'shapefile',
  '.parquet': 'parquet',
  '.pq': 'parquet',
  '.xlsx': 'xlsx',
};

/** Endings that promise a format which is not written. */
const OTHER_ENDINGS =
  /\.(xls[bm]?|ods|gpkg|gdb|fgb|km[lz]|gml|dbf|arrows?|feather|ipc|avro|orc|sqlite3?|(duck)?db|nc|h5|rds|pdf|docx?|html?|xml|jpe?g|tiff?|gz|tgz|bz2|xz|zst|7z|tar)$/i;
/** These are text too, so --format may say otherwise. */
const OTHER_TEXT_ENDINGS = /\.(tsv|jsonl|ndjson|topojson|ya?ml)$/i;

const isTyped = (format?: Format): format is 'parquet' | 'xlsx' => format === 'parquet' || format === 'xlsx';

function formatOf({ format, out }: Options): Format {
  if (out !== undefined && /\.(svg|png)$/i.test(out))
    throw new UsageError(`For an image, use --chart ${out}.`);
  if (out === undefined || out === '-') {
    if (isTyped(format)) throw new UsageError(`--format ${format} needs --out, with a file or a folder.`);
    return format ?? 'table';
  }
  if (namesFolder(out)) return format ?? 'csv';
  const ending = extname(out).toLowerCase();
  if (OTHER_ENDINGS.test(out) || (!format && OTHER_TEXT_ENDINGS.test(out))) {
    throw new UsageError(
      `Totals cannot be written as ${ending}. Use one of ${Object.keys(FORMAT_OF_EXTENSION).join(', ')}, or .txt for a table.`,
    );
  }
  const named = FORMAT_OF_EXTENSION[ending];
  if (format && named && format !== named && (isTyped(format) || isTyped(named) || named === 'shapefile'))
    throw new UsageError(`--format ${format} does not fit the name ${out}. Change one of them.`);
  return format ?? named ?? 'table';
}

function table({ by }: Report, rows: Total[]): string {
  const labels = ['geoid', 'name', 'state', ...SPLIT_FIELDS[by]] as const;
  const fixed = (digits: number): Intl.NumberFormat =>
    new Intl.NumberFormat('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  const [whole, tenths] = [fixed(0), fixed(1)];
  const parts = (['suspect', 'static'] as const).filter((part) =>
    rows.some((row) => row[`${part}_intensity`] > 0),
  );
  return textTable(
    [
      ...labels,
      'detections',
      'fire_intensity (MW)',
      'peak (MW)',
      ...parts.map((part) => `of it ${part} (MW)`),
    ],
    rows.map((row) => [
      ...labels.map((label) => row[label] ?? ''),
      whole.format(row.detections),
      tenths.format(row.fire_intensity),
      tenths.format(row.peak_frp_mw),
      ...parts.map((part) => tenths.format(row[`${part}_intensity`])),
    ]),
    [...labels.map(() => false), true, true, true, ...parts.map(() => true)],
  );
}

async function contentOf(report: Report, format: Exclude<Format, 'shapefile'>): Promise<string | Buffer> {
  if (format === 'geojson') return totalsGeoJson(report);
  const rows = await report.totals(report.by);
  if (isTyped(format)) {
    const { toParquet, toXlsx } = await import('../lib/formats/write/table.js');
    return format === 'xlsx'
      ? toXlsx(totalsTable(report, rows), 'Totals')
      : toParquet(totalsTable(report, rows));
  }
  if (format === 'json') return `${JSON.stringify(rows)}\n`;
  return format === 'csv' ? totalsCsv(report, rows) : table(report, rows);
}

async function shapefileAt(report: Report, out = './'): Promise<Files> {
  if (out === '-') throw new UsageError('A shapefile is several files, and cannot go to standard output.');
  const path = namesFolder(out) ? join(out, defaultName(report, true)) : out;
  const stem = path.replace(/(\.shp)?(\.zip)?$/i, '');
  if (/\.zip$/i.test(path)) return [[path, await zippedShapefile(report, basename(stem))]];
  const parts = Object.entries(await totalsShapefile(report));
  return parts.map(([extension, bytes]) => [`${stem}.${extension}`, bytes]);
}

/** A total over days that were never loaded would pass for the total of the period. */
async function warnOfGaps({ days: { from, to }, ...report }: Report, log: Log): Promise<void> {
  // An end stays open only if the other lies beyond all that is stored.
  if (from === undefined || to === undefined)
    return log.warn('No data covers the days asked for. They are gaps, not zeros: see "emberline coverage".');
  const covered = new Set<number>();
  for (const span of await report.coverage()) {
    const last = parseDay(span.to, 'to');
    for (let day = parseDay(span.from, 'from'); day <= last; day++) covered.add(day);
  }
  const asked = to - from + 1;
  if (covered.size >= asked) return;
  log.warn(
    `The data is known to cover ${covered.size.toLocaleString('en-US')} of the ${asked.toLocaleString('en-US')} days asked for here. ` +
      'The others are gaps, not zeros: see "emberline coverage".',
  );
}

/** Writes the report that the flags ask for. Nothing is printed or replaced unless all of it could be made. */
export async function reportTotals(state: StateReader, options: Options, log: Log): Promise<void> {
  const { out, chart, chartType } = options;
  const format = formatOf(options);
  const imageFormat = chart === undefined ? undefined : imageFormatOf(chart);
  if (chartType && !chart) throw new UsageError('--chart-type needs --chart, with the file to draw it in.');
  const report = await storedReport(state, options);
  const isMap = format === 'geojson' || format === 'shapefile';

  const files: Files = [];
  let printed: string | Buffer = '';
  if (format === 'shapefile') files.push(...(await shapefileAt(report, out)));
  else if (out === undefined || out === '-') printed = await contentOf(report, format);
  else {
    const name = `${defaultName(report, isMap)}.${format === 'table' ? 'txt' : format}`;
    files.push([namesFolder(out) ? join(out, name) : out, await contentOf(report, format)]);
  }
  const written = files.slice(0, 1).map(([path]) => path);
  if (chart && imageFormat) {
    const { chartImage } = await import('../lib/reports/chart.js');
    files.push([
      chart,
      await chartImage(report, chartType ?? (isMap ? 'map' : usualChart(report)), imageFormat),
    ]);
    written.push(chart);
  }

  await writeFiles(new Map(files));
  process.stdout.write(printed);
  if ((await report.totals(report.by)).length === 0) log.info('No detections match.');
  if (options.from !== undefined || options.to !== undefined) await warnOfGaps(report, log);
  for (const path of written) log.info(`Wrote ${path}`);
}
