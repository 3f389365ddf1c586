import type { Values } from '../../lib/support/settings/setting.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import type { pollerSettings } from './settings.js';

export type PollerSettings = Values<typeof pollerSettings>;

export interface FeedRequest {
  url: string;
  /** Names the request in messages. Unlike the URL, it never holds the key. */
  label: string;
}

export interface Feed {
  /** Stable, since it labels metrics. */
  name: string;
  title: string;
  /** Matches the first line of a good reply. */
  header: RegExp;
  /** One file a day, which is absent until it has a row. */
  isDaily?: boolean;
  goesOnly?: boolean;
  /** How far back its longest window is sure to reach. */
  reachDays: number;
  /** What to fetch when the last success is `gapMs` ago. */
  requests(gapMs: number, now: number): FeedRequest[];
}

const FIRMS_HEADER = /(^|,)\s*latitude\s*,\s*longitude\s*,/i;
const HMS_HEADER = /^\s*lon\w*\s*,\s*lat\w*\s*,/i;

const HMS_DAYS = 7;

const REGIONS = ['USA_contiguous_and_Hawaii', 'Alaska'];

/** West, south, east, north. The Aleutians west of 180° need a box of their own. */
const BOXES = ['-180,17,-64,72', '172,50,180,54'];

/** A row can appear this long after its pass, so a window must reach that far behind the last success. */
const LATENESS_MS = 12 * MS_PER_HOUR;

// prettier-ignore
const POLAR = [
  { name: 'noaa-20', title: 'NOAA-20 VIIRS',        file: 'noaa-20-viirs-c2/csv/J1_VIIRS_C2', api: 'VIIRS_NOAA20_NRT', regions: REGIONS },
  { name: 'noaa-21', title: 'NOAA-21 VIIRS',        file: 'noaa-21-viirs-c2/csv/J2_VIIRS_C2', api: 'VIIRS_NOAA21_NRT', regions: REGIONS },
  { name: 'modis',   title: 'Terra and Aqua MODIS', file: 'modis-c6.1/csv/MODIS_C6_1',        api: 'MODIS_NRT',        regions: REGIONS },
  { name: 'landsat', title: 'Landsat',              file: 'landsat/csv/LANDSAT',              api: 'LANDSAT_NRT',      regions: REGIONS.slice(0, 1) },
];

/** UTC calendar days, today included. Never one, since that reply empties at midnight. */
const calendarDays = (gapMs: number, most: number): number =>
  Math.min(most, Math.ceil((gapMs + LATENESS_MS) / MS_PER_DAY) + 1);

function fileFeed({ name, title, file, regions }: (typeof POLAR)[number], base: string): Feed {
  return {
    name,
    title: `${title}, from NASA FIRMS`,
    header: FIRMS_HEADER,
    reachDays: 7,
    requests(gapMs) {
      const days = (gapMs + LATENESS_MS) / MS_PER_DAY;
      const window = days <= 1 ? '24h' : days <= 2 ? '48h' : '7d';
      return regions.map((region) => ({
        url: `${base}/data/active_fire/${file}_${region}_${window}.csv`,
        label: `${name} ${region}`,
      }));
    },
  };
}

function areaFeed(
  { name, title, api }: { name: string; title: string; api: string },
  base: string,
  mostDays: number,
): Feed {
  return {
    name,
    title: `${title}, from NASA FIRMS`,
    header: FIRMS_HEADER,
    reachDays: mostDays - 1,
    requests: (gapMs) =>
      BOXES.map((box) => ({
        url: `${base}/${api}/${box}/${calendarDays(gapMs, mostDays)}`,
        label: `${name} ${box}`,
      })),
  };
}

function hmsFeed(base: string): Feed {
  return {
    name: 'hms',
    title: 'GOES, from NOAA HMS',
    header: HMS_HEADER,
    isDaily: true,
    // Its polar rows repeat those of FIRMS, later and with fewer columns.
    goesOnly: true,
    reachDays: HMS_DAYS - 1,
    requests(gapMs, now) {
      const days = calendarDays(gapMs, HMS_DAYS);
      return Array.from({ length: days }, (_, index) => {
        const date = isoOfMs(now - (days - 1 - index) * MS_PER_DAY).slice(0, 10);
        const [year, month, day] = date.split('-');
        return {
          url: `${base}/pub/FIRE/web/HMS/Fire_Points/Text/${year}/${month}/hms_fire${year}${month}${day}.txt`,
          label: `hms ${date}`,
        };
      });
    },
  };
}

export function feedsFor({ firmsKey, firmsUrl, hms, hmsUrl }: PollerSettings): Feed[] {
  if (firmsKey === undefined)
    return [...POLAR.map((source) => fileFeed(source, firmsUrl)), ...(hms ? [hmsFeed(hmsUrl)] : [])];
  const base = `${firmsUrl}/api/area/csv/${encodeURIComponent(firmsKey)}`;
  return [
    ...POLAR.map((source) => areaFeed(source, base, 5)),
    areaFeed({ name: 'goes', title: 'GOES', api: 'GOES_NRT' }, base, 2),
  ];
}
