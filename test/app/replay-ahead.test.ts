import { expect, test } from 'vitest';
import { topologyData } from '../../app/open-runtime.js';
import { topologySettings } from '../../app/settings.js';
import { fromRecords } from '../../lib/domain/detections/record.js';
import { replayAhead } from '../../lib/runtime/embedded/replay-ahead.js';
import { replay } from '../../lib/runtime/embedded/replay.js';
import { addReceipt, emptyReceipt } from '../../lib/runtime/stage.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { Thread } from '../../lib/support/thread.js';
import { DAY, RANGE, incident, moved, patch, scans, timeAt } from '../services/scorer/support.js';
import { boundaries, loaded } from '../support/embedded.js';

const rows = [
  ...patch(10, 36),
  ...patch(10, 36),
  ...patch(DAY + 10, 150),
  ...patch(12, 4, { place: { latitude: 20, longitude: -130 } }),
  // Enough arrivals for the thread to get as far ahead as it may.
  ...scans(0, 12 * DAY, { everyMinutes: 5, place: moved(RANGE, 60) }),
].sort((a, b) => a.acquired_at - b.acquired_at);

const listings = [
  incident('Made Up', { place: moved(RANGE, -80), hour: 30, seen_at: timeAt(31), acres: 1500 }),
];

async function replayed(commitsOf) {
  const { runtime, totals } = await loaded([], { mode: 'replay' });
  const outcomes = [];
  for await (const some of commitsOf(runtime, [fromRecords(rows)])) outcomes.push(...some);
  return {
    alerts: outcomes.flatMap(({ outputs }) => outputs.alerts ?? []),
    receipt: outcomes.reduce((sum, { receipt }) => addReceipt(sum, receipt), emptyReceipt()),
    totals: await totals({ by: 'day', satellite: 'all' }),
  };
}

test('a replay on two threads gives the alerts, counts and totals of one on a single thread', async () => {
  const thread = new Thread('app/sighting-thread.js', {
    workerData: () => topologyData(boundaries, defaultsOf(topologySettings)),
  });
  const ahead = await replayed((runtime, batches) => replayAhead(runtime, thread, batches, listings)).finally(
    () => thread.close(),
  );
  expect(ahead).toEqual(await replayed((runtime, batches) => replay(runtime, batches, undefined, listings)));
  expect(ahead.alerts.map(({ basis }) => basis)).toEqual(expect.arrayContaining(['forecast', 'official']));
  expect(ahead.alerts.map(({ kind }) => kind)).toContain('quiet');
  expect(ahead.receipt).toMatchObject({ read: rows.length, duplicate: 36, outside: 4 });
});
