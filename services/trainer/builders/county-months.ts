import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { CONDITIONS } from '../../../lib/domain/detections/codes.js';
import { acquisitionMinute } from '../../../lib/runtime/sorter.js';
import { InputError } from '../../../lib/support/errors.js';
import { frameOf } from '../../../lib/ml/models/index.js';
import { node } from '../../../lib/runtime/stage.js';
import { aggregator, countyTotals } from '../../aggregator/index.js';
import { monthExample } from '../../scorer/index.js';
import type { ExampleBuilder } from '../builder.js';
import { runtimeUpTo, sortedDetections } from '../detections.js';

/** A row for each county and month, as the real aggregator totals it. */
export default {
  keys: ['geoid', 'year_month'],
  async build(paths, { log }) {
    const runtime = runtimeUpTo(
      node({
        name: 'aggregator',
        from: 'detections',
        to: ['countyTotals'],
        partition: 'county',
        stage: aggregator(),
      }),
    );
    for (const detections of await sortedDetections(paths, acquisitionMinute, log)) {
      await runtime.submit({ detections, rejections: [] });
    }
    const months = await countyTotals(runtime.state, new CountyDirectory(shippedBoundaries().shapes), {
      by: 'month',
    });
    const examples = months
      .filter(({ conditions }) => conditions)
      .map((month) => ({ ...monthExample(month), fire_intensity: month.fire_intensity }));
    if (examples.length === 0)
      throw new InputError(`No detection in a US county has any of the columns ${CONDITIONS.join(', ')}.`);
    return frameOf(examples);
  },
} satisfies ExampleBuilder;
