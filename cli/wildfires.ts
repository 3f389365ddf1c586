import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { storedWildfires } from '../app/wildfires.js';
import { SHEET_FORMATS, sheetName, sheetPieces, type Sheet, type SheetFormat } from '../lib/reports/sheet.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { cannotWrite, isSpecialFile, namesFolder, replaceFiles } from '../lib/support/output.js';
import type { Values } from '../lib/support/settings/setting.js';
import { isoOfMs } from '../lib/support/time.js';
import { textTable } from './table.js';
import type { wildfiresOptions } from './wildfires-options.js';

type Options = Values<typeof wildfiresOptions>;

const TABLE_ROWS = 50;
const TABLE_COLUMNS = [
  'name',
  'kind',
  'county',
  'state',
  'began',
  'size_acres',
  'size_source',
  'peak_growth_acres_24h',
  'status',
];

function formatOf({ format, out }: Options): SheetFormat | 'table' {
  if (out === undefined || out === '-') {
    if (format === 'xlsx') throw new UsageError('--format xlsx needs --out, with a file or a folder.');
    return format ?? 'table';
  }
  if (namesFolder(out)) return format ?? 'csv';
  const ending = extname(out).slice(1).toLowerCase();
  if (ending === '' || ending === 'txt') return format ?? 'table';
  const named = SHEET_FORMATS.find((one) => one === ending);
  if (!named)
    throw new UsageError(
      `Wildfires cannot be written as .${ending}. Use .${SHEET_FORMATS.join(', .')}, or .txt for a table.`,
    );
  if (format && format !== named && !(format === 'geojson' && named === 'json'))
    throw new UsageError(`--format ${format} does not fit the name ${out}. Change one of them.`);
  return format ?? named;
}

async function* tableOf(sheet: Sheet, isSums: boolean): AsyncGenerator<string> {
  const names = isSums ? sheet.columns.map(({ name }) => name) : TABLE_COLUMNS;
  const isAmount = (name: string): boolean => /acres|^wildfires$/.test(name);
  const rows: string[][] = [];
  for await (const chunk of sheet.chunks()) {
    for (const { properties } of chunk) {
      const began = (properties.discovered_at ?? properties.first_detected_at) as string | undefined;
      const cells = { ...properties, began: began?.slice(0, 10) } as Record<string, string | number | null>;
      rows.push(
        names.map((name) => {
          const cell = cells[name] ?? '';
          if (typeof cell === 'string' || !isAmount(name)) return String(cell);
          return cell.toLocaleString('en-US', { maximumFractionDigits: cell < 10 ? 2 : 0 });
        }),
      );
    }
  }
  yield textTable(names, rows, names.map(isAmount));
}

export async function reportWildfires(state: StateReader, options: Options, log: Log): Promise<void> {
  const { out, by, minAcres } = options;
  const format = formatOf(options);
  const limit = options.limit || (format === 'table' && !by && out === undefined ? TABLE_ROWS : undefined);
  const { sheet, asOf, missing } = await storedWildfires(state, {
    ...options,
    format,
    limit,
    min_acres: minAcres || undefined,
  });
  const pieces = format === 'table' ? tableOf(sheet, by !== undefined) : sheetPieces(sheet, format);
  if (out === undefined || out === '-') {
    for await (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  } else {
    const path = namesFolder(out) ? join(out, sheetName(sheet, format === 'table' ? 'txt' : format)) : out;
    const write = (to: string): Promise<void> =>
      writeFile(to, pieces).catch((error) => Promise.reject(cannotWrite(path, error)));
    await (isSpecialFile(path) ? write(path) : replaceFiles([path], ([draft]) => write(draft)));
    log.info(`Wrote ${path}`);
  }
  if (format === 'table')
    log.info(
      `Days are in UTC, and statuses are as of ${isoOfMs(asOf).slice(0, 10)}. ` +
        'A fire without stored heat counts only on the day of its discovery, and has no growth.',
    );
  if (sheet.matched === 0)
    log.info('No stored wildfire matches. "emberline coverage" lists the days that have data.');
  if (sheet.matched > (limit ?? Infinity))
    log.info(
      `These are the first ${limit} of ${sheet.matched.toLocaleString('en-US')}. For more, give --limit or --out.`,
    );
  if (missing) log.warn(missing.message);
}
