// Days of the 2026 season, as the sources would have offered them at any moment.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Box } from '../../lib/domain/geo/distance.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { silentLog } from '../../lib/support/log.js';
import { MS_PER_DAY, MS_PER_MINUTE, isoOfMs } from '../../lib/support/time.js';
import { readListings } from '../../services/registrar/index.js';

export interface Stretch {
  /** Milliseconds since 1970. */
  from: number;
  to: number;
  box: Box;
}

/** One line of one source's files. It is offered from `seenAt` on, and never withdrawn. */
export interface Line {
  source: keyof typeof HEADERS;
  isAlaska: boolean;
  at: number;
  seenAt: number;
  text: string;
}

export interface Recording extends Stretch {
  /** In order of `seenAt`. */
  lines: Line[];
  listings: Incident[];
}

const FIRMS_COLUMNS = [
  'latitude',
  'longitude',
  'acq_date',
  'acq_time',
  'satellite',
  'confidence',
  'version',
  'frp',
  'daynight',
];

export const HEADERS = {
  J1_VIIRS: FIRMS_COLUMNS.join(),
  J2_VIIRS: FIRMS_COLUMNS.join(),
  MODIS: FIRMS_COLUMNS.join(),
  LANDSAT: FIRMS_COLUMNS.join(),
  hms_fire: 'Lon, Lat, YearDay, Time, Satellite, Method, Ecosystem, FRP',
};

/** The recording has Suomi NPP and no NOAA-21, so the one takes the other's file. */
const FILES: Record<string, Line['source']> = {
  N20: 'J1_VIIRS',
  N: 'J2_VIIRS',
  Terra: 'MODIS',
  Aqua: 'MODIS',
};

/** The service starts on fires that have burned for this long. */
const HISTORY_MS = 2 * MS_PER_DAY;

type Row = Record<string, string>;

function* rowsOf(path: string, days: { from: string; to: string }): Generator<Row> {
  const [header, ...lines] = gunzipSync(readFileSync(path)).toString().trimEnd().split(/\r?\n/);
  const names = header.split(',');
  for (const line of lines) {
    const day = line.slice(line.lastIndexOf(',') + 1).slice(0, 10);
    if (day < days.from || day > days.to) continue;
    yield Object.fromEntries(line.split(',').map((cell, index) => [names[index], cell]));
  }
}

function hmsText({ latitude, longitude, acq_date, acq_time, satellite, frp }: Row): string {
  const year = Number(acq_date.slice(0, 4));
  const yearDay = 1000 * year + (Date.parse(acq_date) - Date.UTC(year, 0, 0)) / MS_PER_DAY;
  const post = satellite === 'G18' ? 'GOES-WEST' : 'GOES-EAST';
  return [
    longitude,
    latitude,
    yearDay,
    acq_time.padStart(4, '0'),
    post,
    'FDC',
    22,
    Number(frp || -999).toFixed(3),
  ].join(', ');
}

export async function readRecording(data: string, stretch: Stretch): Promise<Recording> {
  const { from, to, box } = stretch;
  const isInside = (latitude: number, longitude: number): boolean =>
    longitude >= box[0] && latitude >= box[1] && longitude <= box[2] && latitude <= box[3];
  const days = { from: isoOfMs(from - HISTORY_MS).slice(0, 10), to: isoOfMs(to).slice(0, 10) };
  const lines: Line[] = [];
  for (const name of ['polar', 'goes']) {
    for (const row of rowsOf(join(data, 'season-2026', `${name}.csv.gz`), days)) {
      const [time, seenAt] = [Number(row.acq_time), Date.parse(row.first_seen)];
      if (seenAt > to || !isInside(Number(row.latitude), Number(row.longitude))) continue;
      lines.push({
        source: name === 'goes' ? 'hms_fire' : FILES[row.satellite],
        isAlaska: Number(row.latitude) > 51,
        at: Date.parse(row.acq_date) + (60 * Math.floor(time / 100) + (time % 100)) * MS_PER_MINUTE,
        seenAt,
        text: name === 'goes' ? hmsText(row) : FIRMS_COLUMNS.map((column) => row[column]).join(),
      });
    }
  }
  const listings = (await readListings(join(data, 'season-2026', 'listings.csv.gz'), silentLog)).filter(
    ({ seen_at, latitude, longitude }) =>
      seen_at >= from - HISTORY_MS && seen_at <= to && isInside(latitude, longitude),
  );
  return { ...stretch, lines: lines.sort((a, b) => a.seenAt - b.seenAt), listings };
}
