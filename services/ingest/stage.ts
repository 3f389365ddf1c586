import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import { CountyLocator, NO_COUNTY } from '../../lib/domain/counties/locator.js';
import { pinBoundaries } from '../../lib/runtime/pinned-boundaries.js';
import { takeDetections, type Detections } from '../../lib/domain/detections/batch.js';
import { monthsToCount } from '../../lib/runtime/row-counts.js';
import { addReceipt, type Stage } from '../../lib/runtime/stage.js';
import { extend } from '../../lib/support/extend.js';
import { keepRejections } from './rejections.js';

/** Sets each row's county, unless it came with a valid one, and returns the rows that have one. */
export function withCounties(batch: Detections, locator: CountyLocator): Detections {
  const { geoid, latitude, longitude } = batch;
  const inside = new Uint32Array(batch.length);
  let count = 0;
  for (let row = 0; row < batch.length; row++) {
    if (geoid[row] === NO_COUNTY || !locator.has(geoid[row]))
      geoid[row] = locator.locate(latitude[row], longitude[row]);
    if (geoid[row] !== NO_COUNTY) inside[count++] = row;
  }
  return count === batch.length ? batch : takeDetections(batch, inside.subarray(0, count));
}

function countMisplaced({ geoid, latitude, longitude, length }: Detections, locator: CountyLocator): number {
  let count = 0;
  for (let row = 0; row < length; row++)
    if (geoid[row] !== NO_COUNTY && locator.isFarFrom(geoid[row], latitude[row], longitude[row])) count++;
  return count;
}

export function ingest(boundaries: Boundaries): Stage<'raw'> {
  const locator = new CountyLocator(boundaries);
  return {
    async process(intake, { state, now, receipt }) {
      const { action } = intake;
      const isLoad = action === undefined || action === 'only-totals';
      const misplaced = isLoad ? countMisplaced(intake.detections, locator) : 0;
      if (misplaced > 0) addReceipt(receipt, { misplaced });
      const detections = withCounties(intake.detections, locator);
      if (detections.length > 0 && isLoad) await pinBoundaries(state, boundaries);
      receipt.read += intake.detections.length + intake.rejections.length;
      receipt.outside += intake.detections.length - detections.length;
      receipt.rejected += intake.rejections.length;
      const located = extend(detections, {
        action,
        monthsWithoutFires: await monthsToCount(state, detections, action),
      });
      if (action) return { detections: located };
      return { detections: located, deadLetters: keepRejections(state, intake.rejections, now) };
    },
  };
}
