import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { Extents, reportedArea } from '../../../services/notifier/index.js';
import { reportOf } from '../../../services/notifier/situation/report.js';
import { situationOf } from '../../../services/notifier/situation/situation.js';
import { reportDetails } from '../../../services/notifier/situation/text.js';
import { sources } from '../../../services/poller/status.js';
import { NOW, appWith } from '../../support/app.js';
import { emberline, scratch } from '../../support/cli.js';
import { directory } from '../../support/embedded.js';
import { firmsCsv, line } from '../../support/rows.js';
import { GRID, LISTINGS, RUN, listing } from '../../web/season.js';

const WHEELER = 'county=Wheeler,OR';
const hoursAgo = (hours) => NOW - hours * MS_PER_HOUR;

const poll = (runtime, viirs = {}, wfigs = {}) =>
  runtime.update((state) => {
    state.put(sources, 'viirs', { title: 'VIIRS', succeededAt: NOW, newest: { 'NOAA-20': NOW }, ...viirs });
    state.put(sources, 'wfigs', { title: 'WFIGS', kind: 'other', succeededAt: NOW, newest: {}, ...wfigs });
  });

/** Juniper Flat as it was known 30 hours ago, and then as it is now, with a fire without heat beside it. */
async function burning(settings = {}, more = []) {
  let now = hoursAgo(30);
  const early = RUN.filter(({ acquired_at }) => acquired_at < now);
  const service = await appWith([early], { clock: () => now, ...settings });
  await service.runtime.publish({ incidents: [listing({ seen_at: now, acres: 2000, containment: 5 })] });
  now = NOW;
  await service.post(firmsCsv(RUN), settings.token && { authorization: `Bearer ${settings.token}` });
  const dry = { ...LISTINGS[1], latitude: 44.9, discovered_at: hoursAgo(5) };
  await service.runtime.publish({ incidents: [listing(), dry, ...more] });
  await poll(service.runtime);
  const text = async (search) => (await service.app.inject(`/v1/report?format=text&${search}`)).body;
  return { ...service, text };
}

test('a report has every fire that burns in the area, with or without heat, and what changed in a day', async () => {
  const { text, get } = await burning({}, [
    listing({ id: 'far', name: 'FAR', latitude: 43, longitude: -118 }),
  ]);
  const report = await text(WHEELER);
  expect((await get('/v1/wildfires/made-up-1')).properties.size_acres).toBe(6543);
  for (const words of [
    'Situation report: Wheeler County, OR\nMade Mon Jul 6, 2026, 17:00 PDT\n\n2 wildfires burning, 6,583 acres.',
    'In the last 24 hours: 1 began, 1 grew.',
    '6,543 acres (official), 15% contained. Last seen Mon Jul 6, 13:00 PDT.',
    'In 24 hours: Up from 2,000 acres.',
    'Was 5% contained.',
    '40 acres (official). New. Not seen by satellite.',
    'Up to date: 2 of 2 sources.',
  ])
    expect(report).toContain(words);
  expect(report).not.toContain('Far Fire');
  expect(await text('state=OR')).toContain('Far Fire');
});

test('the page says what the text says, marks each fire on its map, and keeps names as text', async () => {
  const { app, text } = await burning({}, [
    listing({ id: 'odd', name: '<img src=x>&', latitude: 44.5, longitude: -119.9 }),
  ]);
  const { document } = parseHTML((await app.inject(`/v1/report?${WHEELER}`)).body);
  const plain = await text(WHEELER);
  const cells = [
    ...document.querySelectorAll('tbody strong, tbody small, tbody td:last-child, .summary, li'),
  ];
  expect(cells.length).toBeGreaterThan(12);
  for (const cell of cells) for (const part of cell.textContent.split('. ')) expect(plain).toContain(part);
  expect([document.querySelectorAll('svg circle').length, document.querySelector('img')]).toEqual([3, null]);
  expect(document.querySelector('svg').textContent).toMatch(/Juniper Flat Fire[^]*WHEELER/);
});

test.each([
  [{ error: 'HTTP 500', succeededAt: hoursAgo(2) }, {}, 'VIIRS: failing; last answered Mon Jul 6, 18:00 EDT'],
  [{ succeededAt: hoursAgo(9) }, {}, 'NOT LIVE'],
  [{ newest: { 'NOAA-20': hoursAgo(30) } }, {}, 'VIIRS: no detection since Sun Jul 5, 14:00 EDT'],
  [{ parts: { us: { missing: [{ span: [hoursAgo(20), hoursAgo(8)] }] } } }, {}, 'VIIRS: has a gap from'],
  [{}, { error: 'HTTP 500' }, '1 source is behind'],
])('with a source behind, finding nothing is not "no fire" (%#)', async (viirs, wfigs, words) => {
  const { app, runtime } = await appWith();
  const text = async () => (await app.inject('/v1/report?format=text&state=ME')).body;
  expect(await text()).toMatch(/NOT LIVE[^]*Data is missing/);
  await poll(runtime);
  expect(await text()).toContain('No wildfire is known to be burning');
  await poll(runtime, viirs, wfigs);
  expect(await text()).toContain(words);
  expect(await text()).toContain('Data is missing, so a fire may be burning unseen');
});

test('a fire that satellites have lost stays in the report until it is out', async () => {
  const { app, runtime } = await appWith([RUN.slice(0, 48)]);
  await runtime.publish({ incidents: [listing()] });
  const { body } = await app.inject(`/v1/report?format=text&${WHEELER}`);
  expect(body).toMatch(/not known to be out:\n1\. Juniper Flat Fire.*15% contained\. Went quiet/);
});

test("a watch area's report names its places in range, and needs write access", async () => {
  const token = 'a-made-up-token-for-the-tests';
  const { app, text } = await burning({ token, watchAreas: { Grid: { ...GRID, threshold: 1 } } });
  const asked = (area, headers) => app.inject({ url: `/v1/report?format=text&area=${area}`, headers });
  expect([(await asked('Grid')).statusCode, (await asked('None')).statusCode]).toEqual([401, 401]);
  expect(await text(WHEELER)).not.toContain('Substation');
  const { body, headers } = await asked('Grid', { authorization: `Bearer ${token}` });
  expect(headers['cache-control']).toBe('private, no-store');
  expect(body).toMatch(
    /range:\n- Line 7: Juniper Flat Fire \(no\. 1\) is at it\. Chance of new burning .*\n- Butte Substation: Juniper Flat Fire \(no\. 1\) is 1\.\d mi S of it\. Chance of new burning .*\n\n/,
  );
});

test('the simulated season is labelled, and a wrong place is an error', async () => {
  const { app, get } = await appWith([RUN], { mode: 'simulated', watchAreas: { Grid: GRID } });
  expect((await app.inject('/v1/report')).body).toContain('SIMULATED DATA');
  expect((await app.inject('/v1/report?area=Grid')).statusCode).toBe(403);
  expect(await get('/v1/report?county=Nowhere')).toMatchObject({ code: 'not_found' });
});

test('a short message keeps the warnings and the largest fire, and counts what it leaves out', async () => {
  const many = Array.from({ length: 60 }, (_, n) =>
    listing({
      id: `n${n}`,
      name: `RIDGE ${n}`,
      latitude: 42.3 + (n % 10) * 0.2,
      longitude: -121 + Math.floor(n / 10) * 0.5,
      acres: 20 * n + 1,
    }),
  );
  const { runtime } = await burning({}, many);
  await poll(runtime, {}, { error: 'HTTP 500' });
  const context = { state: runtime.state, directory, now: NOW, mode: 'live', extents: new Extents() };
  const report = reportOf(await situationOf(context, reportedArea({ state: 'OR' }, [], directory)));
  const property = fc.property(fc.integer({ min: 900, max: 9000 }), (maxBytes) => {
    const text = reportDetails(report, maxBytes);
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(maxBytes);
    expect(text).toMatch(/1 source is behind[^]*1\. Juniper Flat Fire[^]*WFIGS: failing/);
    const counts = [...text.matchAll(/^(?:And (\d+) more\.|Burning.*: (\d+))$/gm)].map(([, a, b]) =>
      Number(a ?? b),
    );
    expect(counts.reduce((sum, n) => sum + n, text.match(/^\d+\. /gm).length)).toBe(62);
  });
  fc.assert(property, { numRuns: 25 });
});

test('the command reports on a folder as of its last data, and says that this is not live', async () => {
  const cwd = scratch();
  const rows = line(150, { at: '2020-07-06T10:00Z', latitude: 44.4, longitude: -120.1 });
  writeFileSync(join(cwd, 'rows.csv'), firmsCsv(rows));
  await emberline(['backfill', 'rows.csv'], { cwd });
  await emberline(['report', '--county', 'Wheeler, OR', '--out', 'report.html'], { cwd });
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toMatch(
    /NOT LIVE.*Jul 6, 2020[^]*<svg[^]*Unlisted heat/,
  );
  const { status, stderr } = await emberline(['report', '--area', 'Grid'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('no watch area "Grid"')]);
});
