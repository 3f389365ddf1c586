import { holdsIncidents, readIncidents, type Incident } from '../../../lib/ml/backtest/index.js';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { CountyLocator } from '../../../lib/domain/counties/locator.js';
import { concatDetections, takeDetections, type Detections } from '../../../lib/domain/detections/batch.js';
import { isGeostationary } from '../../../lib/domain/detections/codes.js';
import { InputError } from '../../../lib/support/errors.js';
import type { Log } from '../../../lib/support/log.js';
import { loadModel, shippedModelPath } from '../../../lib/ml/models/index.js';
import { MS_PER_DAY, dayOfMinute, isoOfDay } from '../../../lib/support/time.js';
import { readDetections, withCounties } from '../../ingest/index.js';
import { MODEL_NAME, extrasOf, type Background } from '../../scorer/index.js';
import type { BuildContext } from '../builder.js';
import { firstNames } from '../read-frame.js';
import { learnHeat, learnPlaces } from './background.js';
import { isHeldOut, optionsOf, type Options } from './options.js';
import { record, type Snapshot } from './recording.js';

/** The days with GOES are also replayed with one kind of satellite alone, so that the model can do without either. */
export type View = 'all' | 'polar' | 'goes';

/** All that is taken from the input files. */
export interface Study {
  options: Options;
  background: Background;
  incidents: Incident[];
  recordings: Partial<Record<View, Snapshot[]>>;
}

function where(detections: Detections, keep: (row: number) => boolean): Detections {
  return takeDetections(detections, new Int32Array(detections.length).map((_, row) => row).filter(keep));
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

/** `paths` are detections and lists of incidents, in any order. */
export async function studyOf(paths: string[], context: BuildContext): Promise<Study> {
  const { log, purpose } = context;
  const options = optionsOf(context.options);
  const detectionPaths: string[] = [];
  const [earlier, labels]: Incident[][][] = [[], []];
  for (const path of paths) {
    if (holdsIncidents(await firstNames([path], {}))) {
      const list = await readIncidents(path, log);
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
  const background: Background =
    earlier.length === 0
      ? extrasOf(loadModel(shippedModelPath(MODEL_NAME)))
      : {
          ...learnPlaces(
            earlier.flat(),
            where(all, (row) => !isExample(row)),
          ),
          ...learnHeat(where(all, (row) => !isHeldOut(dayOf(row), options))),
        };

  const examples = where(all, isExample);
  if (examples.length === 0) throw new InputError(`${MODEL_NAME} needs detections in the US ${since}.`);
  const recordings: Study['recordings'] = { all: await record(examples, background, 'all satellites', log) };
  const goes = where(examples, (row) => isGeostationary(examples.satellite[row]));
  const goesDays = new Set(goes.minute.map(dayOfMinute));
  const polar = where(
    examples,
    (row) => !isGeostationary(examples.satellite[row]) && goesDays.has(dayOfMinute(examples.minute[row])),
  );
  if (purpose === 'train' && polar.length > 0) {
    recordings.polar = await record(polar, background, 'polar alone', log);
    recordings.goes = await record(goes, background, 'GOES alone', log);
  }
  return { options, background, incidents: labels.flat(), recordings };
}
