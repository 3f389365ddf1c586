import { JUDGED_HOUR } from '../../../lib/domain/outlooks/outlook.js';
import { Sightings, holdsIncidents } from '../../../lib/ml/backtest/index.js';
import { InputError } from '../../../lib/support/errors.js';
import { listOptionsOf } from '../../ingest/index.js';
import { readListings } from '../../registrar/index.js';
import type { BuildContext, ExampleBuilder } from '../builder.js';
import { examplesOf } from '../outlook/examples.js';
import { recordSituations } from '../outlook/record.js';
import { reviewOf, type Study } from '../outlook/review.js';
import { firstNames } from '../read-frame.js';

/** An outlook can be asked for at any time of day. */
const HOURS = [-12, -6, 0, 6].map((hours) => JUDGED_HOUR + hours);

/** A review uses the replay of its build. A run's options are one object throughout. */
const studies = new WeakMap<object, Study>();

async function studyOf(paths: string[], { log, reading }: BuildContext): Promise<Study> {
  const lists = listOptionsOf(reading ?? {}, true);
  const [logs, rows]: string[][] = [[], []];
  for (const path of paths) {
    const names = await firstNames([path], {});
    const isLog = names.includes('seen_utc') || holdsIncidents(names, { ...lists.shared, ...lists.named });
    (isLog ? logs : rows).push(path);
  }
  if (rows.length === 0) throw new InputError('outlook needs detections among its inputs.');
  const listings = (await Promise.all(logs.map((path) => readListings(path, log, lists))))
    .flat()
    .sort((a, b) => a.seen_at - b.seen_at);
  const { situations, detections } = await recordSituations(rows, listings, HOURS, log);
  return { situations, seen: new Sightings(detections) };
}

/** Places around burning wildfires, and whether they burned within a day, from detections and listings. */
export default {
  async build(paths, context) {
    if (context.purpose === 'predict')
      throw new InputError(
        'The outlooks of detections are zones: "emberline replay --outlooks FILE" writes them.',
      );
    const study = await studyOf(paths, context);
    studies.set(context.options, study);
    const examples = examplesOf(study.situations, study.seen);
    if (examples.rows === 0) throw new InputError("These VIIRS detections show no wildfire's next day.");
    return examples;
  },
  async review(trained, context) {
    const study = studies.get(context.options) ?? (await studyOf(context.paths, context));
    return reviewOf(trained, study, context.options.blocks);
  },
} satisfies ExampleBuilder;
