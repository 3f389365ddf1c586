// FIRMS's files of whole years, which need no key.
import { basename, join } from 'node:path';
import { SATELLITES, type SatelliteName } from '../../../lib/domain/detections/codes.js';
import { UsageError, messageOf } from '../../../lib/support/errors.js';
import { request } from '../../../lib/support/http.js';
import { fileSize } from '../../../lib/support/output.js';
import { parseSatellites } from '../../aggregator/index.js';
import { refusal } from '../feed.js';
import { download, sizeOf, type Download } from './download.js';
import { persistently, type ArchiveContext } from './retry.js';

export interface Series {
  name: string;
  satellites: SatelliteName[];
  /** Without a first year, it is taken only where the index lists it. */
  since?: number;
}

const SERIES: Series[] = [
  { name: 'modis', satellites: ['Terra', 'Aqua'], since: 2000 },
  { name: 'viirs-snpp', satellites: ['S-NPP'], since: 2012 },
  { name: 'viirs-jpss1', satellites: ['NOAA-20'], since: 2018 },
  { name: 'viirs-jpss2', satellites: ['NOAA-21'] },
];

/** The territories are taken where the index lists them as countries. */
const COUNTRIES = [
  'United_States',
  'Puerto_Rico',
  'Guam',
  'American_Samoa',
  'Northern_Mariana_Islands',
  'United_States_Virgin_Islands',
];

/** The series that hold the satellites which a user has named. FIRMS's own names for them are taken too. */
export function seriesOf(typed = 'polar'): Series[] {
  const names = typed
    .split(',')
    .flatMap((one) => SERIES.find(({ name }) => name === one.trim())?.satellites ?? one);
  const codes = parseSatellites(names.join());
  const series = SERIES.filter(({ satellites }) =>
    satellites.some((name) => codes.has(SATELLITES.indexOf(name))),
  );
  if (series.length > 0) return series;
  throw new UsageError(`FIRMS has no yearly files of ${typed}. Choose from modis, viirs, S-NPP and NOAA-20.`);
}

/** Each file's size, by its name. Empty if the server has no index. */
async function sizesAt(context: ArchiveContext, folder: string): Promise<Map<string, number>> {
  const text = await persistently(context, "FIRMS's index", async () => {
    const reply = await request(`${folder}/yearly_summary_files.txt`, { redirects: 5 });
    if (!reply.ok && reply.status !== 404) throw refusal(reply);
    return reply.ok ? reply.body.toString() : '';
  });
  const [header, ...rows] = text.split(/\r?\n/).map((line) =>
    line
      .replaceAll('"', '')
      .trim()
      .split(/\s*,\s*/),
  );
  const [name, size] = ['filename', 'size'].map((column) => header.indexOf(column));
  if (name >= 0 && size >= 0)
    return new Map(
      rows
        .filter((row) => Number(row[size]) > 0)
        .map((row) => [basename(row[name] ?? ''), Number(row[size])]),
    );
  context.log.warn("FIRMS has no index of its yearly files, so sizes are checked against each reply's own.");
  return new Map();
}

export interface Fetched {
  /** The files that are whole. */
  paths: string[];
  /** What could not be had, and why. */
  failures: string[];
}

/** After this many files have failed for good, the server is left alone. */
const MOST_FAILURES = 2;

export async function fetchYearlyFiles(
  context: ArchiveContext,
  firmsUrl: string,
  wanted: readonly Series[],
  years: readonly number[],
): Promise<Fetched> {
  const { cache, log } = context;
  const folder = `${firmsUrl.replace(/\/+$/, '')}/data/country`;
  const { paths, failures }: Fetched = { paths: [], failures: [] };
  const sizes = await sizesAt(context, folder).catch((error: unknown) => {
    log.warn(`FIRMS's index cannot be had: ${messageOf(error)}. Sizes are checked against each reply's own.`);
    return new Map<string, number>();
  });
  const files = years.flatMap((year) =>
    wanted.flatMap(({ name: series, since = Infinity }) =>
      COUNTRIES.flatMap((country, rank): Download[] => {
        const name = `${series}_${year}_${country}.csv`;
        if (!sizes.has(name) && (rank > 0 || year < since)) return [];
        const [url, path] = [`${folder}/${series}/${year}/${name}`, join(cache, name)];
        return [{ url, path, size: sizes.get(name), header: /^[^\n]*latitude"?,/i }];
      }),
    ),
  );
  if (files.length === 0) failures.push('FIRMS has no yearly file of that satellite for those years');
  for (const [at, file] of files.entries()) {
    const { path, size = 1 } = file;
    const name = basename(path);
    try {
      if (sizeOf(path) >= size) paths.push(path);
      else if (failures.length >= MOST_FAILURES) failures.push(`${name}: not tried`);
      else if (await download(context, file)) {
        paths.push(path);
        log.info(`Fetched ${name}, ${fileSize(sizeOf(path))} (${at + 1} of ${files.length}).`);
      } else if (sizes.has(name)) failures.push(`${name}: the index lists it, but the server has none`);
      else log.warn(`FIRMS has no ${name}.`);
    } catch (error) {
      failures.push(`${name}: ${messageOf(error)}`);
    }
  }
  return { paths, failures };
}
