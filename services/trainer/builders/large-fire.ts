import { frameOf } from '../../../lib/ml/models/index.js';
import type { ExampleBuilder } from '../builder.js';
import { examplesOf } from '../large-fire/examples.js';
import { reviewOf } from '../large-fire/review.js';
import { studyOf, type Study } from '../large-fire/study.js';

/** The replays take minutes, so a review uses those of its build. A run's options are one object throughout. */
const studies = new WeakMap<object, Study>();

/** Examples of fires on their way to 1,000 acres or not, from detections and lists of incidents. */
const builder: ExampleBuilder = {
  keys: ['fire_id', 'at'],
  async build(paths, context) {
    const study = await studyOf(paths, context);
    studies.set(context.options, study);
    return frameOf(await examplesOf(study));
  },
  async review(trained, context) {
    return reviewOf(trained, studies.get(context.options) ?? (await studyOf(context.paths, context)));
  },
};

export default builder;
