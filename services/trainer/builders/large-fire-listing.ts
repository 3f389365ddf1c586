import { frameOf } from '../../../lib/ml/models/index.js';
import type { ExampleBuilder } from '../builder.js';
import { listingReviewOf } from '../large-fire/listing-review.js';
import { listingExamplesOf, listingStudyOf, type ListingStudy } from '../large-fire/listings.js';

/** A review uses the replay of its build. A run's options are one object throughout. */
const studies = new WeakMap<object, ListingStudy>();

/** Examples of listed wildfires on their way to 1,000 acres or not, from change logs of the incident feed. */
const builder: ExampleBuilder = {
  keys: ['incident_id', 'at'],
  async build(paths, context) {
    const study = await listingStudyOf(paths, context);
    studies.set(context.options, study);
    return frameOf(listingExamplesOf(study, context.purpose));
  },
  async review(trained, context) {
    const study = studies.get(context.options) ?? (await listingStudyOf(context.paths, context));
    return listingReviewOf(trained, study, context);
  },
};

export default builder;
