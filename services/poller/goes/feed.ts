import { takeDetections } from '../../../lib/domain/detections/batch.js';
import { MAX_SCAN_BYTES, isHdf5 } from '../../../lib/formats/read/goes/read.js';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { parseDetections } from '../../ingest/index.js';
import { concludePoll, coverageOf, gapsOf, settle } from '../coverage.js';
import { Attempts, FeedError, refusal, type Feed, type PollContext } from '../feed.js';
import type { PollerSettings } from '../settings.js';
import { noteDelivery } from '../status.js';
import { bucketUrl, folderOf, listKeys } from './bucket.js';

// prettier-ignore
const SCENES = [
  { name: 'goes-19',        title: 'GOES-19 (East)',      bucket: 'noaa-goes19', product: 'ABI-L2-FDCC', isAlaska: false },
  { name: 'goes-18',        title: 'GOES-18 (West)',      bucket: 'noaa-goes18', product: 'ABI-L2-FDCC', isAlaska: false },
  { name: 'goes-18-alaska', title: 'GOES-18 over Alaska', bucket: 'noaa-goes18', product: 'ABI-L2-FDCF', isAlaska: true },
];

/** A file is there 3 to 10 minutes after its scan began. The last hour's folder is listed again for stragglers. */
const LATENESS_MS = MS_PER_HOUR;
const MOST_INTERVAL_SECONDS = 60;
const SCANS_PER_HOUR = 12;
/** A server that is away must not be waited for once for each file of a backlog. */
const MOST_FAILURES = 4;

/** The satellite and the scan's start. The scan mode before them varies. */
const scanOf = (key: string): string => /^[\w/-]+_(G\d\d_s\d{14})\w*\.nc$/.exec(key)?.[1] ?? '';

/** The rest of the full disk is in the other scenes, twice as often. */
const isInAlaska = (latitude: number, longitude: number): boolean =>
  latitude > 51 && (longitude < -129 || longitude > 170);

function goesFeed(
  { name, title, product, isAlaska, ...scene }: (typeof SCENES)[number],
  settings: PollerSettings,
): Feed {
  const bucket = bucketUrl(settings.goesUrl, scene.bucket);

  async function load(context: PollContext, key: string): Promise<true> {
    const reply = await context.get(`${bucket}/${key}`, { maxBytes: MAX_SCAN_BYTES });
    if (!reply.ok || !isHdf5(reply.body)) throw refusal(reply, 'a NetCDF file');
    const intake = await parseDetections(reply.body, { origin: 'the file', now: context.latestClock() });
    const { latitude, longitude, length } = intake.detections;
    const rows = [...latitude.keys()].filter((row) => !isAlaska || isInAlaska(latitude[row], longitude[row]));
    const detections = takeDetections(intake.detections, rows);
    const rejections = intake.rejections.map((rejection) => ({ ...rejection, origin: key }));
    if (rows.length + rejections.length > 0) await context.runtime.submit({ detections, rejections });
    if (length === 0 && rejections.length > 0)
      throw new FeedError(`every row was rejected: ${rejections[0].reason}`);
    noteDelivery(context, detections);
    return true;
  }

  /** Whether all of the hour's files are in. */
  async function loadHour(context: PollContext, from: number, attempts: Attempts): Promise<boolean> {
    const folder = folderOf(product, from);
    const keys = await attempts.run(`${name} ${folder}`, () => listKeys(context, bucket, folder));
    const loaded = (context.status.loaded ??= []);
    let isWhole = keys !== undefined;
    for (const key of keys?.sort((a, b) => scanOf(b).localeCompare(scanOf(a))) ?? []) {
      const scan = scanOf(key);
      if (scan === '' || loaded.includes(scan)) continue;
      if (await attempts.run(`${name} ${scan}`, () => load(context, key))) loaded.push(scan);
      else isWhole = false;
    }
    return isWhole;
  }

  return {
    name,
    title: `${title}, from NOAA`,
    heat: 'other',
    intervalSeconds: Math.min(settings.pollSeconds, MOST_INTERVAL_SECONDS),
    async poll(context) {
      const now = context.clock();
      const thisHour = Math.floor(now / MS_PER_HOUR) * MS_PER_HOUR;
      const offer = { oldest: thisHour - settings.goesCatchUpHours * MS_PER_HOUR, latenessMs: LATENESS_MS };
      const coverage = coverageOf(context.status, isAlaska ? 'full disk' : 'CONUS', offer, now);
      const attempts = new Attempts(context.signal, MOST_FAILURES);
      let isWhole = true;
      // Newest first: what burns now matters more than the backlog.
      for (let from = thisHour; from >= offer.oldest; from -= MS_PER_HOUR) {
        const to = from + MS_PER_HOUR;
        if (gapsOf(coverage, from, to).length === 0) continue;
        if (!(await loadHour(context, from, attempts))) isWhole = false;
        else settle(coverage, [from, Math.min(to, Math.min(now, context.clock()) - LATENESS_MS)]);
      }
      context.status.loaded = context.status.loaded
        ?.sort()
        .slice(-SCANS_PER_HOUR * (settings.goesCatchUpHours + 1));
      concludePoll(coverage, offer, Math.min(now, context.clock()), isWhole);
      attempts.conclude();
    },
  };
}

/** The fire product of both satellites, straight from NOAA's buckets. */
export const goesFeeds = (settings: PollerSettings): Feed[] =>
  SCENES.filter(({ isAlaska }) => settings.goesAlaska || !isAlaska).map((scene) => goesFeed(scene, settings));
