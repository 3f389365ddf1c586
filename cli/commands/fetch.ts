import type { Gap } from '../../app/fetch.js';
import { fetchSettings } from '../../app/settings.js';
import { UnavailableError, UsageError } from '../../lib/support/errors.js';
import { text, toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { describeReceipt } from '../receipt.js';

const SHOWN_GAPS = 6;

function describeGaps(gaps: readonly Gap[]): string {
  const days = ({ from, to }: Gap): number => Date.parse(to) - Date.parse(from);
  const longest = new Set(gaps.toSorted((a, b) => days(b) - days(a)).slice(0, SHOWN_GAPS));
  const shown = gaps
    .filter((gap) => longest.has(gap))
    .map(({ from, to }) => (from === to ? from : `${from} to ${to}`));
  const more =
    gaps.length > SHOWN_GAPS
      ? `, and ${gaps.length - SHOWN_GAPS} shorter gaps (see "emberline coverage")`
      : '';
  return (
    `Days still missing: ${shown.join(', ')}${more}.\n` +
    'FIRMS publishes a year some months after its end. For days that are in no yearly file, order a CSV at ' +
    'https://firms.modaps.eosdis.nasa.gov/download/ and load it with "emberline backfill FILE".'
  );
}

export default defineCommand({
  usage: 'fetch',
  summary:
    "download past years of FIRMS's detections and WFIGS's incidents, and load them; safe to interrupt and to repeat",
  settings: fetchSettings,
  options: {
    years: text('the years, as in 2024 or 2012-2025', 'years'),
    satellite: text('modis, viirs, S-NPP or NOAA-20, with commas between (default: all of them)', 'name'),
    cache: text('where to keep the downloads (default: downloads, in the data folder)', 'dir'),
    json: toggle('print the counts, failures and missing days as JSON', false),
  },
  async run({ settings, options: { years, satellite, cache, json }, log }) {
    if (years === undefined) throw new UsageError('fetch needs --years, as in --years 2012-2025.');
    const { fetchHistory } = await import('../../app/fetch.js');
    const result = await fetchHistory(settings, { years, satellite, cache }, log);
    const { failures, missing } = result;
    console.log(json ? JSON.stringify(result) : describeReceipt(result));
    if (!json && missing.length > 0) console.log(describeGaps(missing));
    for (const failure of failures) log.warn(`Not fetched: ${failure}.`);
    if (failures.length > 0)
      throw new UnavailableError(
        'fetch_failed',
        `Downloads that failed: ${failures.length}. All others are loaded. Run the same command again to resume.`,
      );
  },
});
