import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Receipt } from '../lib/runtime/stage.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { MS_PER_DAY, isoOfDay, parseDay } from '../lib/support/time.js';
import type { Coverage } from '../services/aggregator/index.js';
import { fetchPastIncidents, fetchYearlyFiles, seriesOf } from '../services/poller/index.js';
import { openEmberline } from './library/emberline.js';
import type { fetchSettings } from './settings.js';

const FIRST_YEAR = 2000;

/** Reads `2024`, `2012-2025` and lists of those. */
export function parseYears(typed: string, thisYear: number): number[] {
  const years = typed.split(',').flatMap((part) => {
    const [, first, last = first] = (/^\s*(\d{4})\s*(?:[-–]\s*(\d{4})\s*)?$/.exec(part) ?? []).map(
      (year) => Number(year) || undefined,
    );
    if (!first || !last || first > last || first < FIRST_YEAR || last > thisYear)
      throw new UsageError(
        `--years takes years from ${FIRST_YEAR} to ${thisYear}, as in 2024 or 2012-2025, not "${typed}".`,
      );
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  return [...new Set(years)].sort();
}

export interface Gap {
  from: string;
  to: string;
}

/** The days of these years, up to `today`, that no satellite's data covers. */
function gapsOf(
  { satellites }: Pick<Coverage, 'satellites'>,
  years: readonly number[],
  today: number,
): Gap[] {
  const covered = new Set<number>();
  for (const { from, to } of satellites.flatMap(({ spans }) => spans))
    for (let day = parseDay(from, 'from'), last = parseDay(to, 'to'); day <= last; day++) covered.add(day);
  const gaps: [from: number, to: number][] = [];
  for (const year of years) {
    const [first, next] = [year, year + 1].map((one) => Date.UTC(one, 0) / MS_PER_DAY);
    for (let day = first; day < Math.min(next, today); day++) {
      if (covered.has(day)) continue;
      if (gaps.at(-1)?.[1] === day - 1) gaps[gaps.length - 1][1] = day;
      else gaps.push([day, day]);
    }
  }
  return gaps.map(([from, to]) => ({ from: isoOfDay(from), to: isoOfDay(to) }));
}

export interface FetchOptions {
  years: string;
  satellite?: string;
  cache?: string;
  /** After a request's first failure. */
  waitMs?: number;
}

export interface FetchResult extends Receipt {
  /** What could not be downloaded, and why. All else has been loaded. */
  failures: string[];
  /** Of the years asked for, and of those since. */
  missing: Gap[];
}

/** Downloads past years, and loads them as a backfill would. */
export async function fetchHistory(
  settings: Values<typeof fetchSettings>,
  options: FetchOptions,
  log: Log,
): Promise<FetchResult> {
  const now = new Date();
  const thisYear = now.getUTCFullYear();
  const years = parseYears(options.years, thisYear);
  const series = seriesOf(options.satellite);
  const { cache = join(settings.data, 'downloads'), waitMs = 1000 } = options;
  // A folder or a cluster that cannot be used should fail before the long part, and stay free during it.
  await (await openEmberline(settings, log)).close();
  mkdirSync(cache, { recursive: true });
  const context = { cache, log, waitMs };
  const detections = await fetchYearlyFiles(context, settings.firmsUrl, series, years);
  const incidents = settings.wfigs ? await fetchPastIncidents(context, settings.wfigsUrl, years) : undefined;

  const emberline = await openEmberline(settings, log);
  try {
    const receipt = await emberline.load(detections.paths);
    delete receipt.warnings;
    for (const listings of incidents?.paths ?? []) await emberline.load([], { listings });
    const coverage = await emberline.coverage({
      satellite: series.flatMap(({ satellites }) => satellites).join(),
    });
    const since = parseYears(`${years.join()},${years.at(-1)}-${thisYear}`, thisYear);
    return {
      ...receipt,
      failures: [...detections.failures, ...(incidents?.failures ?? [])],
      missing: gapsOf(coverage, since, Math.floor(now.getTime() / MS_PER_DAY)),
    };
  } finally {
    await emberline.close();
  }
}
