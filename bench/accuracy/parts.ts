// How many rows of each year are suspect and static: `node dist/bench/accuracy/parts.js FILE...`
import { loadHistory } from '../../app/backfill.js';
import { openEmbedded } from '../../app/open-runtime.js';
import { backfillSettings } from '../../app/settings.js';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { countyTotals, parseTotalsQuery } from '../../services/aggregator/index.js';

const settings = { ...defaultsOf(backfillSettings), isAlone: true };
const { runtime, boundaries } = await openEmbedded(undefined, settings, { log: silentLog });
await loadHistory(runtime, process.argv.slice(2), settings, silentLog);
const directory = new CountyDirectory(boundaries.shapes);

async function rowsByYear(exclude: string): Promise<Record<string, number>> {
  const query = parseTotalsQuery({ by: 'month', exclude }, directory);
  const rows: Record<string, number> = {};
  for (const { year_month = '', detections } of await countyTotals(runtime.state, directory, query))
    rows[year_month.slice(0, 4)] = (rows[year_month.slice(0, 4)] ?? 0) + detections;
  return rows;
}

const [all, notSuspect, notStatic] = await Promise.all(['none', 'suspect', 'static'].map(rowsByYear));
console.table(
  Object.entries(all).map(([year, rows]) => ({
    year,
    rows,
    suspect: rows - (notSuspect[year] ?? 0),
    static: rows - (notStatic[year] ?? 0),
  })),
);
