import { MS_PER_DAY, MS_PER_HOUR } from '../../../lib/support/time.js';
import { concludePoll, coverageOf, gapsOf, keepParts, settle, type Offer } from '../coverage.js';
import { Attempts, FeedError, type Feed, type PollContext } from '../feed.js';
import { FIRMS_MIRROR_URL, FIRMS_URL, type PollerSettings } from '../settings.js';
import { TableLoader, type Outcome } from './download.js';

const HEADER = /(^|,)\s*latitude\s*,\s*longitude\s*,/i;

/** A row can appear this long after its pass: 1 in 400 of the 2026 season took over 12 hours, and none 18. */
const LATENESS_MS = 18 * MS_PER_HOUR;

const REGIONS = ['USA_contiguous_and_Hawaii', 'Alaska'];

/** West, south, east, north. The Aleutians west of 180° need a box of their own. */
const BOXES = ['-180,17,-64,72', '172,50,180,54'];

// prettier-ignore
const POLAR = [
  { name: 'noaa-20', heat: 'polar', title: 'NOAA-20 VIIRS',        file: 'noaa-20-viirs-c2/csv/J1_VIIRS_C2', api: 'VIIRS_NOAA20_NRT', regions: REGIONS },
  { name: 'noaa-21', heat: 'polar', title: 'NOAA-21 VIIRS',        file: 'noaa-21-viirs-c2/csv/J2_VIIRS_C2', api: 'VIIRS_NOAA21_NRT', regions: REGIONS },
  { name: 'modis',   heat: 'polar', title: 'Terra and Aqua MODIS', file: 'modis-c6.1/csv/MODIS_C6_1',        api: 'MODIS_NRT',        regions: REGIONS },
  { name: 'landsat', heat: 'other', title: 'Landsat',              file: 'landsat/csv/LANDSAT',              api: 'LANDSAT_NRT',      regions: REGIONS.slice(0, 1) },
] as const;

/** A stretch up to now that FIRMS offers. */
interface Window {
  from(now: number): number;
  path(part: string): string;
}

interface Product extends Pick<Feed, 'name' | 'title' | 'heat'> {
  /** Regions or boxes. The first has fires every day. */
  parts: readonly string[];
  /** Shortest first. */
  windows: Window[];
  goesOnly?: boolean;
}

const fileWindows = (file: string): Window[] =>
  Object.entries({ '24h': 1, '48h': 2, '7d': 7 }).map(([name, days]) => ({
    from: (now) => now - days * MS_PER_DAY,
    path: (region) => `/data/active_fire/${file}_${region}_${name}.csv`,
  }));

/** UTC calendar days, today included. Never one, since that reply empties at midnight. */
const areaWindows = (key: string, api: string, counts: number[]): Window[] =>
  counts.map((days) => ({
    from: (now) => (Math.floor(now / MS_PER_DAY) - days + 1) * MS_PER_DAY,
    path: (box) => `/api/area/csv/${encodeURIComponent(key)}/${api}/${box}/${days}`,
  }));

function productsFor(key: string | undefined): Product[] {
  if (key === undefined)
    return POLAR.map((polar) => ({ ...polar, parts: polar.regions, windows: fileWindows(polar.file) }));
  const goes = { name: 'goes', title: 'GOES', heat: 'other', goesOnly: true } as const;
  return [
    ...POLAR.map((polar) => ({ ...polar, parts: BOXES, windows: areaWindows(key, polar.api, [2, 3, 4, 5]) })),
    { ...goes, parts: BOXES, windows: areaWindows(key, 'GOES_NRT', [2]) },
  ];
}

function firmsFeed({ name, title, heat, parts, windows, goesOnly }: Product, hosts: string[]): Feed {
  const loader = new TableLoader({ header: HEADER, goesOnly });
  const offerAt = (now: number): Offer => ({ oldest: windows.at(-1)!.from(now), latenessMs: LATENESS_MS });

  /** Tries each host in turn, and puts the one that delivered first. If none does, the first host's answer counts. */
  async function load(context: PollContext, order: string[], path: string, label: string): Promise<Outcome> {
    let first: Promise<Outcome> | undefined;
    for (const [index, host] of order.entries()) {
      const attempt = loader.load(context, host + path, label);
      first ??= attempt;
      const outcome = await attempt.catch((error: unknown) => error);
      if (outcome === 'delivered') order.unshift(...order.splice(index, 1));
      if (outcome === 'delivered' || (outcome instanceof FeedError && outcome.waitMs > 0)) return attempt;
    }
    return first!;
  }

  async function pollPart(
    context: PollContext,
    part: string,
    order: string[],
    attempts: Attempts,
  ): Promise<void> {
    const startedAt = context.clock();
    // The reply itself may show that the clock is fast.
    const now = (): number => Math.min(startedAt, context.clock());
    const coverage = coverageOf(context.status, part, offerAt(startedAt), startedAt);
    const label = `${name} ${part}`;
    const ask = (window: Window): Promise<boolean | undefined> =>
      attempts.run(label, async () => {
        const outcome = await load(context, order, window.path(part), label);
        if (outcome === 'absent') throw new FeedError('status 404: there is no such file');
        if (outcome === 'delivered') settle(coverage, [window.from(now()), now() - LATENESS_MS]);
        else if (part === parts[0] && window === needed && isBehind)
          throw new FeedError('the reply is empty, so its days are asked for again');
        return outcome === 'delivered';
      });

    const [[owedFrom]] = gapsOf(coverage, offerAt(startedAt).oldest, startedAt);
    const needed = windows.find((window) => window.from(startedAt) <= owedFrom)!;
    const isBehind = startedAt - owedFrom > LATENESS_MS + MS_PER_HOUR;
    const isWhole = (await ask(needed)) === true;
    // Old days that do not come must not keep out the new rows.
    if (!isWhole && needed !== windows[0]) await ask(windows[0]);
    concludePoll(coverage, offerAt(now()), now(), isWhole);
  }

  return {
    name,
    title: `${title}, from NASA FIRMS`,
    heat,
    async poll(context) {
      const attempts = new Attempts(context.signal);
      const order = [...hosts];
      keepParts(context.status, parts);
      for (const part of parts) await pollPart(context, part, order, attempts);
      attempts.conclude();
    },
  };
}

export function firmsFeeds({ firmsKey, firmsUrl, firmsMirrorUrl }: PollerSettings): Feed[] {
  // Someone who names a host of their own has not asked for NASA's second one.
  const mirror = firmsMirrorUrl ?? (firmsUrl === FIRMS_URL ? FIRMS_MIRROR_URL : firmsUrl);
  return productsFor(firmsKey).map((product) => firmsFeed(product, [...new Set([firmsUrl, mirror])]));
}
