import { extname, join } from 'node:path';
import { stateSettings } from '../../app/settings.js';
import {
  EXPORT_FORMATS,
  EXPORT_FORMAT_NAMES,
  type ExportFormat,
} from '../../lib/formats/write/detections/formats.js';
import { UsageError } from '../../lib/support/errors.js';
import { namesFolder } from '../../lib/support/output.js';
import { choice, text } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { totalsOptions } from '../totals-options.js';

/** A file never holds another format than its name says. Without a path, the rows go to standard output. */
function destination(
  out: string | undefined,
  asked: ExportFormat | undefined,
): { format: ExportFormat; path?: string } {
  const format = asked ?? 'csv';
  if (out === undefined || out === '-') {
    if (process.stdout.isTTY && (format === 'parquet' || format === 'arrow'))
      throw new UsageError(`${format} is not text. Name a file with --out.`);
    return { format };
  }
  if (namesFolder(out)) return { format, path: join(out, `detections${EXPORT_FORMATS[format].endings[0]}`) };
  const ending = extname(out).toLowerCase();
  if (ending === '') return { format, path: out };
  const named = EXPORT_FORMAT_NAMES.find((name) => EXPORT_FORMATS[name].endings.includes(ending));
  if (named === undefined && asked === undefined)
    throw new UsageError(
      `Detections cannot be written as ${ending}. End --out in .csv, .geojson, .parquet or .arrow.`,
    );
  if (named && asked && named !== asked)
    throw new UsageError(`${out} is the name of a ${named} file, but --format is ${asked}.`);
  return { format: named ?? format, path: out };
}

const { from, to, state, county, satellite, exclude } = totalsOptions;

export default defineCommand({
  usage: 'detections',
  summary: "export the rows behind the totals, in FIRMS's column names plus geoid",
  settings: stateSettings,
  options: {
    ...{ from, to, state, county, satellite, exclude },
    fire: text('only the rows of the fire with this id', 'id'),
    format: choice(
      'how to write the rows (default: as the ending of --out says, else csv)',
      EXPORT_FORMAT_NAMES,
    ),
    out: text('a file to write instead of standard output, or a folder to put it in', 'path'),
  },
  async run({ settings, options: { out, format: asked, ...query }, log }) {
    const { format, path } = destination(out, asked);
    const [{ readState }, { storedRows, writeExport }] = await Promise.all([
      import('../../app/read-state.js'),
      import('../../app/export.js'),
    ]);
    await readState(settings, log, async (stored) => {
      const found = await storedRows({ state: stored }, query, log, '--');
      await writeExport(found, format, path ?? process.stdout);
      if (found.rows === 0) log.info('No detections match.');
      if (path !== undefined) log.info(`Wrote ${found.rows.toLocaleString('en-US')} rows to ${path}`);
    });
  },
});
