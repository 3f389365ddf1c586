import { tableFromArrays } from 'apache-arrow';
import { expect, onTestFinished, test } from 'vitest';
import { InputError, UsageError, open } from '../../app/index.js';
import { folderWith } from '../lib/reports/support.js';
import { firmsCsv, line, row } from '../support/rows.js';

async function opened(options) {
  const emberline = await open(options);
  onTestFinished(() => emberline.close());
  return emberline;
}

const tableOf = (rows) =>
  tableFromArrays({
    latitude: Float64Array.from(rows, ({ latitude }) => latitude),
    longitude: Float64Array.from(rows, ({ longitude }) => longitude),
    acquired_at: rows.map(({ acquired_at }) => new Date(acquired_at)),
    satellite: rows.map(({ satellite }) => satellite),
    frp: Float64Array.from(rows, ({ frp_mw }) => frp_mw),
  });

test('files and tables load together, and the table that comes out gives another store the same totals', async () => {
  const { at } = folderWith({ 'a.csv': `${firmsCsv(line(2))}north,-116.7,2026-07-06,1000,N20,2,4\n` });
  const [first, second] = [await opened(), await opened()];
  expect(await first.load([at('a.csv'), tableOf(line(3))])).toMatchObject({
    accepted: 3,
    duplicate: 2,
    rejected: 1,
    warnings: [expect.stringContaining('"north"')],
  });
  const table = await first.detections({ county: 'Riverside' });
  expect(table.get(0).toJSON()).toMatchObject({
    latitude: 33.7,
    acq_date: Date.parse('2026-07-06'),
    acq_time: '1000',
    satellite: 'NOAA-20',
    frp: 10,
    confidence: null,
    geoid: '06065',
  });
  await second.load(table);
  expect(await second.totals({ by: 'day' })).toEqual(await first.totals({ by: 'day' }));
  expect(await second.totals()).toMatchObject([{ geoid: '06065', fire_intensity: 30 }]);
  expect((await first.detections({ state: 'ME' })).schema.names).toEqual(table.schema.names);
});

test('alerts come as they are raised, until close', async () => {
  const emberline = await opened({ alertRule: 'pixels' });
  const coming = emberline.followAlerts()[Symbol.asyncIterator]();
  await emberline.load(tableOf(line(40, { acquired_at: Date.now() - 3_600_000 })));
  const { value: alert } = await coming.next();
  expect(await emberline.alerts()).toMatchObject([{ id: alert.id, kind: 'large-fire' }]);
  expect((await emberline.fires()).features).toMatchObject([{ id: alert.fire_id }]);
  expect((await emberline.fire(alert.fire_id)).properties.timeline).toHaveLength(1);
  expect(
    await emberline.incidents({ name: 'none', type: 'WF', min_acres: 1, heat: true, sort: 'size' }),
  ).toMatchObject({ features: [] });
  const waiting = coming.next();
  await emberline.close();
  expect(await waiting).toMatchObject({ done: true });
  await expect(emberline.totals()).rejects.toMatchObject({ code: 'closed' });
});

test('a folder is shared: a reader sees the rows, and a second writer goes by way of the one that listens', async () => {
  const data = folderWith().at('data');
  const holder = await opened({ data, port: 0 });
  const [guest, reader] = [await opened({ data }), await opened({ data, readOnly: true })];
  expect(await guest.load(tableOf([row()]))).toMatchObject({ accepted: 1 });
  expect(await (await fetch(`${holder.url}/v1/counties`)).json()).toEqual(await guest.totals());
  expect(await reader.totals()).toMatchObject([{ detections: 1 }]);
  await expect(reader.load(tableOf([row()]))).rejects.toMatchObject({ code: 'read_only' });
  await expect(reader.remove(tableOf([row()]))).rejects.toMatchObject({ code: 'read_only' });
  await Promise.all([guest.close(), reader.close()]);
  expect(await holder.load(tableOf(line(2)))).toMatchObject({ accepted: 1 });
});

test('a mistake is refused by name, and never answered as if it were another question', async () => {
  await expect(open({ folder: 'x' })).rejects.toThrow('open() has no setting "folder".');
  await expect(open({ threads: 0 })).rejects.toThrow(/threads must be a whole number/);
  const emberline = await opened();
  await expect(emberline.totals({ stat: 'CA' })).rejects.toThrow(/no parameter "stat"/);
  await expect(emberline.totals({ format: 'csv' })).rejects.toBeInstanceOf(UsageError);
  await expect(emberline.detections({ stat: 'CA' })).rejects.toThrow(/"stat"/);
  await expect(emberline.totals({ county: 'Washington' })).rejects.toMatchObject({
    constructor: UsageError,
    code: 'ambiguous_county',
  });
  await expect(emberline.load([{ latitude: 1 }])).rejects.toThrow(/takes paths and Arrow tables/);
  await expect(emberline.load('no-such-file.csv')).rejects.toBeInstanceOf(InputError);
});

test('a wrong version is warned of, and removing the same table undoes it', async () => {
  const emberline = await opened();
  const wrong = tableOf([row({ frp_mw: 1 })]).assign(tableFromArrays({ version: ['2'] }));
  expect(await emberline.load(tableOf(line(12)))).not.toHaveProperty('warnings');
  expect((await emberline.load(wrong)).warnings).toEqual([
    expect.stringMatching(/lost 11 detections.*remove/),
  ]);
  expect(await emberline.remove(wrong, { dryRun: true })).toMatchObject({ restored: 12, dry_run: true });
  expect(await emberline.totals()).toMatchObject([{ detections: 1 }]);
  expect(await emberline.remove(wrong)).toMatchObject({ removed: 1, restored: 12 });
  expect(await emberline.totals()).toMatchObject([{ detections: 12 }]);
  await expect(emberline.remove(wrong, { dry_run: true })).rejects.toThrow(/"dry_run"/);
});

test('pruned days are still covered and compared, and an export says how many rows it lacks', async () => {
  const emberline = await opened({ port: 0 });
  const rows = [row({ at: '2025-07-06T10:00Z' }), ...line(2), ...line(3, { at: '2026-07-07T10:00Z' })];
  await emberline.load(tableOf(rows));
  const download = (query) => fetch(`${emberline.url}/v1/detections?${query}`);
  expect((await download('')).headers.has('emberline-pruned')).toBe(false);
  expect(await emberline.prune({ before: '2026-07-07' })).toEqual({ before: '2026-07-07', rows: 3 });
  expect(await emberline.unusual({ county: '06065' })).toMatchObject({ rank: 1, multiple: 2 });
  expect((await emberline.coverage({ from: '2026-01-01' })).satellites).toMatchObject([{ days: 2 }]);

  const table = await emberline.detections();
  expect([table.numRows, table.schema.metadata.get('pruned')]).toEqual([3, '3']);
  const [{ id }] = (await emberline.fires()).features;
  expect((await download('')).headers.get('emberline-pruned')).toBe('3');
  expect((await download(`fire=${id}`)).headers.get('emberline-pruned')).toBe('2');
});
