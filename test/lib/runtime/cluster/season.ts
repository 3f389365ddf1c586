import { openEmbedded } from '../../../../app/open-runtime.js';
import { cutNear } from '../../../../lib/runtime/cluster/outbox.js';
import { concatDetections, sliceDetections } from '../../../../lib/domain/detections/batch.js';
import { acquisitionMinute } from '../../../../lib/runtime/sorter.js';
import { silentLog } from '../../../../lib/support/log.js';
import { addReceipt, emptyReceipt } from '../../../../lib/runtime/stage.js';
import { readDetections, sortLoad } from '../../../../services/ingest/index.js';
import { sharedPath } from '../../../support/needs.js';
import { answersOf, settingsFor } from './support.js';

export const SEASON = sharedPath('season-2026/polar.csv.gz');

/** The season's rows in time order, and what the embedded runtime makes of them. */
export async function readSeason(servers) {
  const { batches } = await sortLoad(readDetections([SEASON], { now: Date.now() }), acquisitionMinute, () =>
    Promise.reject(new Error('The season has no bad rows.')),
  );
  const sorted = [...batches];
  const { runtime: embedded } = await openEmbedded(undefined, settingsFor(servers, ''), { log: silentLog });
  const receipt = emptyReceipt();
  // Copies, because ingest writes each row's county into the batch that it is given.
  for (const detections of structuredClone(sorted))
    addReceipt(receipt, await embedded.submit({ detections, rejections: [] }));
  return { rows: concatDetections(sorted), embedded, receipt, answers: await answersOf(embedded.state) };
}

/** Cuts the rows, between minutes, into so many stretches of a few submissions each. */
export function stretchesOf(rows, count) {
  const intakes = [];
  for (let start = 0; start < rows.length;) {
    const end = cutNear(rows, start + 4000);
    intakes.push({ detections: sliceDetections(rows, start, end), rejections: [] });
    start = end;
  }
  const edge = (index) => Math.round((index * intakes.length) / count);
  return Array.from({ length: count }, (_, index) => intakes.slice(edge(index), edge(index + 1)));
}
