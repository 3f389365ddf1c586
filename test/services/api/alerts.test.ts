import { expect, onTestFinished, test, vi } from 'vitest';
import { appWith } from '../../support/app.js';
import { intakeOf, line } from '../../support/rows.js';

/** A day and a night pass over a fire so fierce that any scorer alerts. */
const blaze = (latitude, longitude) =>
  ['10:00', '21:00'].flatMap((time, pass) =>
    [0, 1, 2].flatMap((column) =>
      line(20 + 20 * pass, {
        at: `2026-07-06T${time}Z`,
        latitude,
        longitude: longitude + column * 0.005,
        frp_mw: 150,
      }),
    ),
  );
const BLAZES = [blaze(40.5, -123), blaze(43.5, -121.5), blaze(44.5, -115.5)];

async function listen(url, headers = {}) {
  const closing = new AbortController();
  onTestFinished(() => closing.abort());
  const reply = await fetch(url, { headers, signal: closing.signal });
  let text = '';
  const ended = (async () => {
    for await (const chunk of reply.body.pipeThrough(new TextDecoderStream())) text += chunk;
  })().catch(() => undefined);
  const events = () =>
    [...text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => [
      Number(id),
      JSON.parse(data).state,
    ]);
  return { status: reply.status, events, ended, text: () => text, close: () => closing.abort() };
}

test('alerts are listed newest first, and can be filtered and paged', async () => {
  const { get } = await appWith(BLAZES);
  const states = async (query) => (await get(`/v1/alerts?${query}`)).map(({ state }) => state);
  expect(await states('')).toEqual(['ID', 'OR', 'CA']);
  expect(await states('before=3&limit=1')).toEqual(['OR']);
  expect(await states('after=1')).toEqual(['OR', 'ID']);
  const [alert] = await get('/v1/alerts?state=OR');
  expect(alert).toMatchObject({
    kind: 'large-fire',
    raised_at: expect.stringMatching(/^2026-07-07T00:00:0/),
  });
  expect(await get(`/v1/alerts?fire_id=${alert.fire_id}`)).toEqual([alert]);
});

test('a stream starts with the next alert, resumes after the last one seen, and ends with the service', async () => {
  const { app, runtime } = await appWith(BLAZES.slice(0, 2));
  const url = `${await app.listen({ host: '127.0.0.1', port: 0 })}/v1/alerts/stream`;
  const [fresh, resumed] = [await listen(url), await listen(`${url}?after=0`, { 'last-event-id': '1' })];
  await runtime.submit(intakeOf(BLAZES[2]));
  await vi.waitFor(
    () =>
      expect([fresh.events(), resumed.events()]).toEqual([
        [[3, 'ID']],
        [
          [2, 'OR'],
          [3, 'ID'],
        ],
      ]),
    20_000,
  );
  await Promise.all([app.close(), fresh.ended]);
});

test('streams past the limit are refused, and one that closes frees its place', async () => {
  const { app } = await appWith([], { maxStreams: 1 });
  const url = `${await app.listen({ host: '127.0.0.1', port: 0 })}/v1/alerts/stream`;
  const [first, second] = [await listen(url), await listen(url)];
  await second.ended;
  expect([second.status, second.text()]).toEqual([429, expect.stringContaining('limit of 1 open streams')]);
  first.close();
  await vi.waitFor(async () => expect((await listen(url)).status).toBe(200), 20_000);
  app.server.closeAllConnections();
});
