import { basename } from 'node:path';
import { distanceKm } from '../../../lib/domain/geo/distance.js';
import { LARGE_ACRES } from '../../../lib/domain/incidents/acres.js';
import type { Incident as Listing } from '../../../lib/domain/messages/incident.js';
import {
  holdsIncidents,
  isLarge,
  readIncidents,
  readPolls,
  type Incident,
  type Polls,
} from '../../../lib/ml/backtest/index.js';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { CountyLocator } from '../../../lib/domain/counties/locator.js';
import { concatDetections, takeDetections, type Detections } from '../../../lib/domain/detections/batch.js';
import { isGeostationary } from '../../../lib/domain/detections/codes.js';
import { InputError } from '../../../lib/support/errors.js';
import { progressOf, type Log } from '../../../lib/support/log.js';
import { loadModel, shippedModelPath } from '../../../lib/ml/models/index.js';
import { range, rowsWhere } from '../../../lib/ml/trees/random.js';
import { MS_PER_DAY, dayOfMinute, isoOfDay } from '../../../lib/support/time.js';
import { readDetections, withCounties } from '../../ingest/index.js';
import { listOptionsOf } from '../../ingest/index.js';
import { readListings } from '../../registrar/index.js';
import { DENSITIES, MODEL_NAME, extrasOf, type Background, type PlaceHistory } from '../../scorer/index.js';
import type { BuildContext } from '../builder.js';
import { firstNames } from '../read-frame.js';
import { learnHeat, learnPlaces } from './background.js';
import { dayOf as dayOfMs, isHeldOut, isWithin, optionsOf, type Options } from './options.js';
import { record, withoutListings, type Arrival } from './recording.js';

/**
 * The days with listings are played with them and without, and also with one kind of satellite alone, so that the
 * model can do without any of its feeds.
 */
export type View = 'listed' | 'all' | 'listed polar' | 'polar' | 'goes';

/** All that is taken from the input files. */
export interface Study {
  options: Options;
  background: Background;
  incidents: Incident[];
  /** Fires that may have been large. */
  unsure: Incident[];
  /** The last listing of each wildfire that was listed as large. */
  largeListings: Map<string, Listing>;
  /** For each reading of the incident feed, the time of the one before. */
  polls: Polls;
  views: Partial<Record<View, Arrival[]>>;
}

function where(detections: Detections, keep: (row: number) => boolean): Detections {
  return takeDetections(detections, rowsWhere(range(detections.length), keep));
}

async function readUsDetections(paths: string[], log: Log): Promise<Detections> {
  const locator = new CountyLocator(shippedBoundaries());
  const batches: Detections[] = [];
  let rejected = 0;
  for await (const intake of readDetections(paths, {
    now: Date.now(),
    warn: (message) => log.warn(message),
  })) {
    batches.push(withCounties(intake.detections, locator));
    rejected += intake.rejections.length;
  }
  if (rejected > 0) log.warn(`Left out ${rejected} detections that could not be read.`);
  return concatDetections(batches);
}

/** Lists can overlap in time. A large fire that an earlier one holds is left out of the later ones. */
export function withoutRepeats(lists: readonly Incident[][]): Incident[] {
  return lists.reduce((known, list) => {
    const large = known.filter(isLarge);
    const isKnown = (fire: Incident): boolean =>
      isLarge(fire) &&
      large.some(
        (other) =>
          Math.abs(other.discoveredAt - fire.discoveredAt) <= MS_PER_DAY && distanceKm(other, fire) <= 1,
      );
    return known.concat(list.filter((fire) => !isKnown(fire)));
  }, []);
}

const hasListings = (arrivals: readonly Arrival[]): boolean =>
  arrivals.some(({ sightings }) => sightings[0].incident);

async function viewsOf(
  examples: Detections,
  listings: Listing[],
  known: Background,
  { log, purpose }: BuildContext,
): Promise<Study['views']> {
  const recorded = (rows: Detections, listed: Listing[], label: string): Promise<Arrival[]> =>
    record(rows, listed, known, progressOf(`Replaying ${label}`, log));
  const firstListed = listings.at(0)?.seen_at ?? -Infinity;
  const whole = await recorded(examples, listings, 'all satellites');
  if (purpose === 'predict') return { all: whole };
  const views: Study['views'] = { all: withoutListings(whole) };
  if (hasListings(whole)) views.listed = whole.filter(({ now }) => now >= firstListed);
  const isGoes = (row: number): boolean => isGeostationary(examples.satellite[row]);
  const goes = where(
    examples,
    (row) => isGoes(row) && dayOfMinute(examples.minute[row]) >= dayOfMs(firstListed),
  );
  const goesDays = new Set(goes.minute.map(dayOfMinute));
  const polar = where(examples, (row) => !isGoes(row) && goesDays.has(dayOfMinute(examples.minute[row])));
  if (polar.length === 0) return views;
  const polarAlone = await recorded(polar, listings, 'polar alone');
  if (hasListings(polarAlone)) views['listed polar'] = polarAlone;
  return { ...views, polar: withoutListings(polarAlone), goes: await recorded(goes, [], 'GOES alone') };
}

export function largeListingsOf(arrivals: readonly Arrival[] = []): Study['largeListings'] {
  const large = new Map<string, Listing>();
  for (const { incident } of arrivals.flatMap(({ sightings }) => sightings))
    if (incident && ((incident.acres ?? 0) >= LARGE_ACRES || large.has(incident.id)))
      large.set(incident.id, incident);
  return large;
}

/** Without the shipped model's policy, which is not another model's. */
export function shippedBackground(): Background {
  const extras = extrasOf(loadModel(shippedModelPath(MODEL_NAME)));
  const places = Object.fromEntries(DENSITIES.map((name) => [name, extras[name]])) as PlaceHistory;
  return { ...places, sources: extras.sources, volcanoes: extras.volcanoes };
}

/** `paths` are detections, lists of incidents and change logs of the incident feed, in any order. */
export async function studyOf(paths: string[], context: BuildContext): Promise<Study> {
  const { log, purpose } = context;
  const options = optionsOf(context.options);
  const lists = listOptionsOf(context.reading ?? {}, true);
  const detectionPaths: string[] = [];
  const [earlier, labels, unsure]: Incident[][][] = [[], [], []];
  const logs: string[] = [];
  for (const path of paths) {
    const names = await firstNames([path], {});
    if (names.includes('seen_utc')) {
      logs.push(path);
    } else if (options.unsure.includes(basename(path))) {
      unsure.push(await readIncidents(path, log, lists));
    } else if (holdsIncidents(names, { ...lists.shared, ...lists.named })) {
      const list = await readIncidents(path, log, lists);
      const isHistory = list.every(({ discoveredAt }) => discoveredAt < options.examplesFrom * MS_PER_DAY);
      (isHistory ? earlier : labels).push(list);
    } else {
      detectionPaths.push(path);
    }
  }
  const since = `from ${isoOfDay(options.examplesFrom)} on`;
  if (purpose === 'train' && labels.length === 0)
    throw new InputError(
      `${MODEL_NAME} needs a list of incidents ${since} among its inputs, such as WFIGS's.`,
    );
  if (detectionPaths.length === 0) throw new InputError(`${MODEL_NAME} needs detections among its inputs.`);

  const all = await readUsDetections(detectionPaths, log);
  const dayOf = (row: number): number => dayOfMinute(all.minute[row]);
  const isExample = (row: number): boolean => purpose === 'predict' || dayOf(row) >= options.examplesFrom;
  const places: Background =
    earlier.length === 0
      ? shippedBackground()
      : {
          ...learnPlaces(
            earlier.flat(),
            where(all, (row) => !isExample(row)),
          ),
          ...learnHeat(where(all, (row) => !isHeldOut(dayOf(row), options))),
        };
  const background = { ...places, listingModel: loadModel(options.listingModel) };

  const examples = where(
    all,
    (row) => isExample(row) && (purpose === 'predict' || !isWithin(dayOf(row), options.unlabelled)),
  );
  if (examples.length === 0) throw new InputError(`${MODEL_NAME} needs detections in the US ${since}.`);
  const listings = (await Promise.all(logs.map((path) => readListings(path, log, lists))))
    .flat()
    .sort((a, b) => a.seen_at - b.seen_at);
  const views = await viewsOf(examples, listings, background, context);
  return {
    options,
    background,
    incidents: withoutRepeats(labels),
    unsure: unsure.flat(),
    largeListings: largeListingsOf(views.listed),
    polls: await readPolls(logs),
    views,
  };
}
