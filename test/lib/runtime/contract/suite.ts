// What every runtime must do. The tests share one runtime, so each keeps to a county of its own.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Satellite } from '../../../../lib/domain/detections/codes.js';
import { numberCopies } from '../../../../lib/domain/detections/identity.js';
import { jsonTable } from '../../../../lib/runtime/store/table.js';
import { isoOfMs } from '../../../../lib/support/time.js';
import { listRejections } from '../../../../services/ingest/index.js';
import { alertsAfter } from '../../../../services/notifier/index.js';
import { findFire } from '../../../../services/tracker/index.js';
import { wildfiresNear } from '../../../../services/wildfires/index.js';
import { incident, moved, patch, service } from '../../../services/scorer/support.js';
import { firesOf, loaded, totalsOf } from '../../../support/embedded.js';
import { crowdedRows, deliveriesOf, intakeOf, line, row } from '../../../support/rows.js';

const RIVERSIDE = { latitude: 33.7, longitude: -116.7 };
const LANE = { latitude: 43.9, longitude: -122.8 };
const ELKO = { latitude: 41.1, longitude: -115.4 };
const CATRON = { latitude: 33.9, longitude: -108.4 };
const IDAHO = { latitude: 45.8, longitude: -115.5 };
const HARNEY = { latitude: 43.1, longitude: -119.3 };
const FAR_APART = [
  { latitude: 65.5, longitude: -152 },
  { latitude: 19.6, longitude: -155.5 },
  { latitude: 18.2, longitude: -66.5 },
];
const MEXICO = { latitude: 24, longitude: -104 };

const DAY_MS = 86_400_000;
const counts = (fields) => ({
  read: 0,
  accepted: 0,
  duplicate: 0,
  outside: 0,
  rejected: 0,
  replaced: 0,
  ...fields,
});

/** The model alerts on any fire that is large enough to open, whatever the season in which the tests run. */
export const CONTRACT_SETTINGS = { alertRule: 'model', alertThreshold: 1e-9 };

/** `open` gives a running, empty runtime with those settings, and how to close it. */
export function runtimeContract(open) {
  let runtime, close;
  beforeAll(async () => void ({ runtime, close } = await open()));
  afterAll(() => close?.());

  const submit = (rows) => runtime.submit(intakeOf(rows));
  const totals = (county, typed = {}) => totalsOf(runtime.state, { county, ...typed });
  const firesIn = async (geoid) =>
    (await firesOf(runtime.state)).filter(({ fire }) => fire.geoids[0] === geoid);

  test('a receipt accounts for every row, and the totals hold them once it comes', async () => {
    const rows = [...line(3, RIVERSIDE), row(RIVERSIDE), row(MEXICO)];
    const rejections = [{ origin: 'a.csv', line: 7, reason: 'latitude is not a number', raw: 'nörth,1' }];
    expect(await runtime.submit({ ...intakeOf(rows), rejections })).toEqual(
      counts({ read: 6, accepted: 3, duplicate: 1, outside: 1, rejected: 1, replaced: 0 }),
    );
    expect(await totals('06065')).toMatchObject([{ detections: 3, fire_intensity: 30 }]);
    expect(await listRejections(runtime.state, 10)).toMatchObject(rejections);
    expect(await submit(rows)).toEqual(counts({ read: 5, duplicate: 4, outside: 1 }));
    expect(await submit([])).toEqual(counts({}));
  });

  test('a better tier replaces a worse one, so a total goes down', async () => {
    await submit(line(4, { ...LANE, tier: 'urt' }));
    await submit(line(2, { ...LANE, at: '2026-07-06T10:03Z', frp_mw: 1.5 }));
    expect(await totals('41039')).toMatchObject([{ detections: 2, fire_intensity: 3 }]);
  });

  test('a removal takes rows out of totals and fires, and what they replaced counts again', async () => {
    const place = { latitude: 46.9, longitude: -110.5 };
    const wrong = [row({ ...place, tier: 'standard', frp_mw: 1 })];
    await submit(line(5, place));
    const before = [await totalsOf(runtime.state, { state: 'MT' }), await firesOf(runtime.state)];
    expect(await submit(wrong)).toEqual(counts({ read: 1, accepted: 1, replaced: 5 }));
    expect(await runtime.submit({ ...intakeOf(wrong), action: 'remove' })).toEqual(
      counts({ read: 1, removed: 1, restored: 5, absent: 0 }),
    );
    expect([await totalsOf(runtime.state, { state: 'MT' }), await firesOf(runtime.state)]).toEqual(before);
  });

  test('identical WildfireDB rows all count, with their conditions, and count once', async () => {
    const conditions = { ELEV_mean: 1234.5678, SLP_mean: 3, EVT_mean: 1, EVH_mean: 1, TEMP_max: -0.5 };
    const load = () => {
      // Many more than one message holds.
      const intake = intakeOf(Array(12_000).fill(row({ ...ELKO, conditions })));
      intake.detections.satellite.fill(Satellite.WildfireDB);
      numberCopies(intake.detections);
      return runtime.submit(intake);
    };
    expect(await load()).toEqual(counts({ read: 12_000, accepted: 12_000 }));
    expect(await load()).toEqual(counts({ read: 12_000, duplicate: 12_000 }));
    expect(await totals('32007')).toMatchObject([{ detections: 12_000, conditions }]);
  });

  test('submissions made at once accept each row once between them', async () => {
    const rows = FAR_APART.flatMap((place) => line(5, place));
    const receipts = await Promise.all(Array.from({ length: 8 }, () => submit(rows)));
    expect(receipts.map(({ accepted, duplicate }) => accepted + duplicate)).toEqual(Array(8).fill(15));
    expect(receipts.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(15);
    expect(await firesIn('15001')).toMatchObject([{ fire: { detections: 5 } }]);
  });

  test('when two fires meet, the younger id leads to the older', async () => {
    const rows = line(30, CATRON);
    await submit([rows[0]]);
    await submit([{ ...rows[29], acquired_at: rows[29].acquired_at + DAY_MS }]);
    const [older, younger] = (await firesIn('35003')).map(({ id }) => id).sort();
    await submit(rows.slice(1, 29));
    expect(younger).toBeDefined();
    expect(await findFire(runtime.state, younger)).toMatchObject({ id: older, fire: { detections: 30 } });
  });

  test('a large fire reaches the alert log once, and listeners hear of it', async () => {
    const listener = vi.fn();
    const stop = runtime.onAlerts(listener);
    const at = isoOfMs(Date.now() - 3_600_000);
    await submit(line(25, { ...IDAHO, at }));
    await submit(line(26, { ...IDAHO, at }));
    await submit(line(25, { ...LANE, at }));
    const opening = async () =>
      (await alertsAfter(runtime.state, 0, 99)).filter(({ kind }) => kind === 'large-fire');
    await expect.poll(opening, { timeout: 60_000 }).toHaveLength(2);
    const [{ id }] = await firesIn('16049');
    expect(await opening()).toMatchObject([{ sequence: 1, fire_id: id, mode: 'live' }, { geoid: '41039' }]);
    await expect.poll(() => listener.mock.calls.length, { timeout: 60_000 }).toBeGreaterThan(0);
    stop();
  });

  test('the same batches raise the alerts of the plain topology, field for field', async () => {
    const plain = (await service(CONTRACT_SETTINGS)).runtime;
    const now = Date.now();
    const rows = (count, km, fields) =>
      patch(0, count, { place: moved(HARNEY, km), acquired_at: now - 300_000, ...fields });
    const listed = (name, km, acres) => ({
      ...incident(name, { place: moved(HARNEY, km), acres }),
      discovered_at: now - 3_600_000,
      seen_at: now,
    });
    const alertsOf = async ({ state }) =>
      (await alertsAfter(state, 0, 99))
        .filter(({ geoid }) => geoid === '41025')
        .map((alert) => ({ ...alert, raised_at: undefined, sequence: undefined }));
    for (const each of [plain, runtime]) {
      // Until satellites have been heard, a listing alone can open a forecast.
      await each.submit(intakeOf(rows(4, 0)));
      const vicinity = { ...HARNEY, radiusKm: 5, from: now - 600_000, to: now };
      await expect.poll(() => wildfiresNear(each.state, vicinity), { timeout: 60_000 }).toHaveLength(1);
      await each.publish({ incidents: [listed('Alder', 0, 40), listed('Birch', -40, 2500)] });
      await expect.poll(() => alertsOf(each), { timeout: 60_000 }).toHaveLength(1);
      // Each fire opens, and then at once grows and merges. A scorer that read ahead would give the later size.
      const bridge = Array.from({ length: 14 }, (_, step) => rows(1, 1.5 * step)).flat();
      for (const batch of [
        rows(25, 0),
        rows(36, 22, { satellite: 'Aqua' }),
        rows(400, 0),
        bridge,
        rows(49, 50),
      ])
        await each.submit(intakeOf(batch));
    }
    const expected = await alertsOf(plain);
    expect(expected.map(({ name, pixels }) => [name, pixels])).toEqual([
      ['Birch Fire', 0],
      ['Alder Fire', 25],
      [null, 36],
      [null, 49],
    ]);
    await expect.poll(() => alertsOf(runtime), { timeout: 60_000 }).toEqual(expected);
  });

  test('any order and batching gives the totals and fires of one load', async () => {
    let year = 2000;
    const cases = crowdedRows.chain((rows) => fc.tuple(fc.constant(rows), deliveriesOf(rows)));
    const property = fc.asyncProperty(cases, async ([rows, batches]) => {
      const shift = Date.UTC(++year) - Date.UTC(2026);
      const later = (some) => some.map((one) => ({ ...one, acquired_at: one.acquired_at + shift }));
      for (const batch of batches) await submit(later(batch));
      const whole = await loaded([later(rows)]);
      const query = { from: `${year}-01-01`, to: `${year}-12-31`, by: 'day', satellite: 'all' };
      const records = (found) =>
        found
          .filter(({ id }) => id.startsWith(String(year)))
          .map(({ record }) => JSON.stringify(record))
          .sort();
      expect(await totalsOf(runtime.state, query)).toEqual(await whole.totals(query));
      expect(records(await firesOf(runtime.state))).toEqual(records(await whole.fires()));
    });
    await fc.assert(property, { numRuns: 4, endOnFailure: true });
  });

  test('updates are atomic, and one that fails changes nothing', async () => {
    const counters = jsonTable('contract-counter', 1);
    const add = async (state) => state.put(counters, 'n', ((await state.get(counters, 'n')) ?? 0) + 1);
    await Promise.all(Array.from({ length: 20 }, () => runtime.update(add)));
    const failing = runtime.update((state) => add(state).then(() => Promise.reject(new Error('no'))));
    await expect(failing).rejects.toThrow('no');
    expect(await runtime.state.get(counters, 'n')).toBe(20);
  });

  test('scans keep to key order, bounds and limits, and skip what was deleted', async () => {
    const letters = jsonTable('contract-letter', 1);
    await runtime.update((state) =>
      ['b', 'a/2', 'a/10', 'B', 'c'].forEach((key) => state.put(letters, key, key)),
    );
    await runtime.update((state) => state.delete(letters, 'b'));
    const scan = async (range) => (await runtime.state.scan(letters, range)).map(([, value]) => value);
    expect(await scan()).toEqual(['B', 'a/10', 'a/2', 'c']);
    expect(await scan({ prefix: 'a/', reverse: true })).toEqual(['a/2', 'a/10']);
    expect(await scan({ from: 'a/10', to: 'c' })).toEqual(['a/10', 'a/2']);
    expect(await scan({ to: 'c', limit: 1, reverse: true })).toEqual(['a/2']);
    expect(await runtime.state.getMany(letters, ['c', 'b', 'B'])).toEqual(['c', undefined, 'B']);
  });

  test('it is ready', () => expect(runtime.checkReady()).resolves.toBeUndefined());
}
