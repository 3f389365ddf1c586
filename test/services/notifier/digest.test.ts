import { Registry } from 'prom-client';
import { expect, onTestFinished, test } from 'vitest';
import { silentLog } from '../../../lib/support/log.js';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { digestOf } from '../../../services/notifier/digest.js';
import { Extents, parseWatchAreas, startDelivery } from '../../../services/notifier/index.js';
import { timeZoneOfArea } from '../../../services/notifier/situation/clock.js';
import { held } from '../../../services/notifier/outbox.js';
import { sources } from '../../../services/poller/status.js';
import { NOW, appWith } from '../../support/app.js';
import { directory } from '../../support/embedded.js';
import { GRID, LISTINGS, RUN } from '../../web/season.js';
import { alertFor, mailServer, receiver, until } from './support.js';

const areaOf = async (fields) =>
  (await parseWatchAreas({ Here: { digest: '07:00', ...fields } }, directory))[0];
const momentOf = ({ state }) => ({ state, directory, now: NOW, mode: 'live', extents: new Extents() });

test('a fire with no news is in each digest, which is the report, and mail has its page too', async () => {
  const [phone, { mails, channel }] = [await receiver(), await mailServer()];
  let now = NOW;
  const clock = () => now;
  const settings = {
    publicUrl: 'https://fires.example.org',
    channels: { mail: channel, phone: { type: 'ntfy', url: `${phone.url}/fires` } },
    watchAreas: { Wheeler: { counties: ['Wheeler, OR'], digest: '07:00', channels: ['mail', 'phone'] } },
  };
  const { app, runtime } = await appWith([RUN], { clock, ...settings });
  await runtime.publish({ incidents: LISTINGS });
  const options = {
    runtime,
    directory,
    settings,
    log: silentLog,
    clock,
    timing: { rereadMs: 10 },
  };
  onTestFinished((await startDelivery({ ...options, registry: new Registry() })).stop);

  for (const day of [1, 2]) {
    await until(async () => expect(await runtime.state.scan(held)).toHaveLength(2));
    // 07:00 in Oregon.
    now = NOW + (24 * day - 10) * MS_PER_HOUR;
    await until(() => expect([mails.length, phone.requests.length]).toEqual([day, day]));
  }
  const report = (await app.inject('/v1/report?area=Wheeler&format=text')).body;
  const details = report.slice(report.indexOf('\n') + 1, report.lastIndexOf('\n\n'));
  expect(details).toMatch(/^Made Wed Jul 8, 2026, 07:00 PDT[^]*Juniper Flat Fire/);
  const [, { subject, text, attachments, messageId }] = mails;
  expect(subject).toMatch(/^Fire digest for Wheeler: \d wildfires? burning, 6,5\d\d acres$/);
  expect(messageId).not.toBe(mails[0].messageId);
  for (const body of [text, phone.requests[1].json.message]) expect(body).toContain(details);
  expect(text).toContain('https://fires.example.org/#/reports/Wheeler');
  expect(Buffer.from(attachments[0].content).toString().replaceAll('\r', '').trim()).toBe(
    (await app.inject('/v1/report?area=Wheeler')).body.trim(),
  );
});

test('there is no digest only when nothing burns and every source is up to date', async () => {
  const { runtime } = await appWith();
  const digest = async () => digestOf(await areaOf({ states: 'ME' }), [], momentOf(runtime), false);
  expect((await digest()).wording.title).toContain('Data is missing');
  await runtime.update((state) => {
    state.put(sources, 'viirs', { title: 'VIIRS', succeededAt: NOW, newest: { 'NOAA-20': NOW } });
    state.put(sources, 'wfigs', { title: 'WFIGS', kind: 'other', succeededAt: NOW, newest: {} });
  });
  expect(await digest()).toBeUndefined();
});

test('a correction that waited for the digest is told, though the report lists its fire', async () => {
  const { runtime } = await appWith([RUN]);
  await runtime.publish({ incidents: LISTINGS });
  const fields = { wildfire_id: 'made-up-1', name: 'Juniper Flat Fire', reasons: ['It is much smaller.'] };
  const notices = [
    alertFor('a', 'growing', fields),
    alertFor('a', 'corrected', { ...fields, correction: 'size' }),
  ];
  const waited = notices.map((alert) => ({ alert, areas: ['Here'], first: false }));
  const { wording } = await digestOf(await areaOf(GRID), waited, momentOf(runtime), false);
  expect(wording.details).toMatch(/last digest:\n- Correction: Juniper Flat Fire.* It is much smaller\.\n\n/);
});

test.each([
  [{ states: 'OR' }, 'America/Los_Angeles'],
  [{ counties: ['Malheur, OR'] }, 'America/Boise'],
  [GRID, 'America/Los_Angeles'],
  [{ states: 'OR', 'time-zone': 'UTC' }, 'UTC'],
  [{}, undefined],
])("an area's clock is that of most of it (%#)", async (fields, zone) => {
  expect(timeZoneOfArea(await areaOf(fields))).toBe(zone);
});
