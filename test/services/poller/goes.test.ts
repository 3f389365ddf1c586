import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { bucketUrl, folderOf, listKeys } from '../../../services/poller/goes/bucket.js';
import { pollerSettings } from '../../../services/poller/settings.js';
import { bucketReply, goesFile, goesKey } from '../../support/goes.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { HOUR, NOW, polling, quiet, send } from './support.js';

const scan = (minutesAgo, { product, mode, ...options } = {}) => {
  const at = NOW - minutesAgo * 60_000;
  return { [goesKey(at, options.satellite, product, mode)]: goesFile({ at, ...options }) };
};
const buckets = (files, pageSize) => (path) => {
  const body = bucketReply(path, files, pageSize);
  return body === undefined ? quiet : send(200, body);
};
const downloads = (paths) => paths.filter((path) => path.endsWith('.nc'));
const GOES = { goes: true, pollSeconds: 0.2 };

test("each scan is fetched once, newest first, from every page and whatever its mode, while this hour's folder is empty", async () => {
  const store = new MemoryStore();
  const files = { ...scan(4), ...scan(9, { mode: 'M3' }), ...scan(124), ...scan(4, { satellite: 'G19' }) };
  const first = await polling(buckets(files, 1), { ...GOES, store });
  expect(await first.source('goes-18', 'ok')).toMatchObject({ age_seconds: 240, missing: [] });
  await first.source('goes-19', 'ok');
  expect(await first.totals({ satellite: 'GOES-18' })).toMatchObject([{ detections: 3 }]);
  expect(
    downloads(first.paths)
      .map((path) => /G18_s\d{7}(\d{4})/.exec(path)?.[1])
      .filter(Boolean),
  ).toEqual(['1156', '1151', '0956']);
  await first.stop();

  Object.assign(files, scan(0));
  const second = await polling(buckets(files), { ...GOES, store });
  await second.source('goes-18', 'ok', ({ age_seconds }) => age_seconds === 0);
  expect(downloads(second.paths)).toHaveLength(1);
  expect(second.paths.filter((path) => /prefix=.*\/(?!11|12)\d\d\/$/.test(path))).toEqual([]);
});

test('of the full disk only Alaska is kept', async () => {
  const place = { latitude: 64.8, longitude: -147.7 };
  const files = { ...scan(10, { product: 'FDCF', place }), ...scan(20, { product: 'FDCF' }) };
  const { source, totals } = await polling(buckets(files), GOES);
  await source('goes-18-alaska', 'ok');
  expect(await totals({ satellite: 'all' })).toMatchObject([{ state: 'AK', detections: 1 }]);
});

test('after an outage it goes back six hours, and shows the rest as missing', async () => {
  let now = NOW - 48 * HOUR;
  const { source, paths } = await polling(buckets({ ...scan(359), ...scan(364) }), {
    ...GOES,
    now: () => now,
  });
  await source('goes-18', 'ok');
  now = NOW;
  expect(await source('goes-18', 'ok', ({ age_seconds }) => age_seconds !== null)).toMatchObject({
    missing: [{ from: '2026-07-04T11:00:00Z', to: '2026-07-06T06:00:00Z', retrying: false }],
  });
  expect(downloads(paths)).toHaveLength(1);
});

const s3Error = (code) => `<Error><Code>${code}</Code><RequestId>1</RequestId></Error>`;

test.each([
  ['a cut file', '.nc', send(200, goesFile().subarray(0, 4000)), /G18_s2026187115.*truncated file/],
  ['an empty file', '.nc', send(200, ''), /status 200 without a NetCDF file/],
  ['a file that is gone', '.nc', send(404, s3Error('NoSuchKey')), /status 404 .*: NoSuchKey$/],
  ['a busy bucket', 'prefix', send(503, s3Error('SlowDown')), /status 503 without a listing: SlowDown$/],
  ['a page in place of a listing', 'prefix', send(200, '<html>Sign in</html>'), /Sign in/],
  ['a cut listing', 'prefix', send(200, '<ListBucketResult><Contents>'), /cut short/],
])('%s fails one satellite, which recovers, while the others go on', async (_, where, bad, message) => {
  const good = buckets({ ...scan(4), ...scan(4, { satellite: 'G19' }) });
  let isBroken = true;
  const reply = (path) => (isBroken && path.includes('goes18') && path.includes(where) ? bad : good(path));
  const { source, totals } = await polling(reply, GOES);
  expect((await source('goes-18', 'failing')).error).toMatch(message);
  await source('goes-19', 'ok');
  await source('modis', 'ok');
  expect(await totals({ satellite: 'GOES-18' })).toEqual([]);
  isBroken = false;
  await source('goes-18', 'ok');
  expect(await totals({ satellite: 'GOES-18' })).toMatchObject([{ detections: 1 }]);
});

test('a file that stays damaged keeps no other out', async () => {
  const files = { ...scan(9), [goesKey(NOW - 240_000)]: 'damaged' };
  const { source, totals } = await polling(buckets(files), GOES);
  await source('goes-18', 'failing');
  await vi.waitFor(async () => expect(await totals({ satellite: 'all' })).toMatchObject([{ detections: 1 }]));
});

test("by default the buckets are S3's, and folders count the days of the year", () => {
  expect(bucketUrl(pollerSettings.goesUrl.parse(pollerSettings.goesUrl.default), 'noaa-goes19')).toBe(
    'https://noaa-goes19.s3.amazonaws.com',
  );
  expect(
    ['2026-11-07T00:59Z', '2028-12-31T23:00Z', '2027-01-01T00:00Z'].map((at) =>
      folderOf('F', Date.parse(at)),
    ),
  ).toEqual(['F/2026/311/00/', 'F/2028/366/23/', 'F/2027/001/00/']);
});

describe('on the real data', () => {
  needsSharedData();
  test("a truncated listing's token goes back encoded", async () => {
    const bodies = [
      readFileSync(sharedPath('feeds/goes/s3-list-truncated.xml')),
      '<ListBucketResult></ListBucketResult>',
    ];
    const get = vi.fn(async (_url) => ({ ok: true, body: bodies.shift() }));
    expect(await listKeys({ get }, '', 'ABI-L2-FDCC/2026/311/00/')).toHaveLength(2);
    expect(get.mock.calls[1][0]).toMatch(/&continuation-token=1e7%2F[\w%]+%2BcCy\w+$/);
  });
});
