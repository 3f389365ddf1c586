import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { incidentsCurrent, perimeterOf } from '../../../services/registrar/index.js';
import { wfigsFeature } from '../../support/incidents.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { HOUR, NOW, polling, quiet, send } from './support.js';

const ID = 'aaaaaaaa-0000-4000-8000-000000000001';
const json = (body) => send(200, JSON.stringify(body));
const collection = (features, more = {}) => json({ type: 'FeatureCollection', ...more, features });
const another = (number) => wfigsFeature({ IrwinID: `id-${number}`, IncidentName: `Heron ${number}` });

/** Each of the first two arguments chooses a layer's reply from the query. */
async function pollingWfigs(incidents, perimeters = () => collection([]), options = {}) {
  const replyTo = (path) => {
    const query = new URLSearchParams(path.split('?')[1]);
    if (path.startsWith('/WFIGS_Incident_Locations_Current/FeatureServer/0/query?')) return incidents(query);
    return path.startsWith('/WFIGS_Interagency_Perimeters_Current/FeatureServer/0/query?')
      ? perimeters(query)
      : quiet;
  };
  const poller = await polling(replyTo, { wfigs: true, ...options });
  const asked = () => poller.paths.filter((path) => path.includes('Incident_Locations')).length;
  return {
    ...poller,
    asked,
    async listed() {
      const all = [];
      for await (const chunk of incidentsCurrent(poller.runtime.state, 0, Infinity)) all.push(...chunk);
      return all;
    },
    /** Waits until a poll that begins after now has ended. */
    polledAgain: (from = asked()) => vi.waitUntil(() => asked() >= from + 2, { timeout: 30_000 }),
  };
}

test('a record is published when it changes, and stays when it leaves the feed', async () => {
  let features = [wfigsFeature(), another(2)];
  const { source, listed, polledAgain, runtime } = await pollingWfigs(() => collection(features));
  expect(await source('wfigs', 'ok')).toMatchObject({ kind: 'other', age_seconds: 3600 });
  features = [wfigsFeature({ IncidentName: 'ANVIL' }, [-117.5, 34.5])];
  await polledAgain();
  await polledAgain();
  expect((await listed()).map(({ id, name, latitude }) => [id, name, latitude]).sort()).toEqual([
    [ID, 'ANVIL', 34.5],
    ['id-2', 'Heron 2', 33.7],
  ]);
  expect(runtime.publish.mock.calls.flatMap(([{ incidents = [] }]) => incidents)).toHaveLength(3);
});

test('a record that nobody edits stays current for as long as the feed lists it', async () => {
  let now = NOW;
  const { source, polledAgain, runtime } = await pollingWfigs(() => collection([wfigsFeature()]), undefined, {
    now: () => now,
  });
  await source('wfigs', 'ok');
  now += 40 * 24 * HOUR;
  await polledAgain();
  expect((await incidentsCurrent(runtime.state, now, now).next()).value).toMatchObject([{ id: ID }]);
});

test('pages are followed, wherever the reply says that there are more', async () => {
  const pages = {
    0: collection([another(1), another(2)], { properties: { exceededTransferLimit: true } }),
    2: collection([another(3)], { exceededTransferLimit: true }),
    3: collection([another(4)]),
  };
  const { source, listed } = await pollingWfigs((query) => pages[query.get('resultOffset')]);
  await source('wfigs', 'ok');
  expect(await listed()).toHaveLength(4);
});

test('a field that the server no longer knows does not stop the others', async () => {
  const refused = json({
    error: { code: 400, message: 'Cannot perform query.', details: ["'outFields' parameter is invalid"] },
  });
  const { source, listed } = await pollingWfigs((query) =>
    query.get('outFields') === '*' ? collection([wfigsFeature()]) : refused,
  );
  await source('wfigs', 'ok');
  expect(await listed()).toHaveLength(1);
});

test.each([
  [
    'an error under status 200',
    json({ error: { code: 400, message: 'Cannot perform query.', details: [] } }),
    /error 400: Cannot perform/,
  ],
  ['an empty reply', send(200, ''), /status 200 without a whole list/],
  [
    'a reply that is cut short',
    send(200, '{"type":"FeatureCollection","features":[{"ty'),
    /without a whole list/,
  ],
  ["a gateway's page", send(502, '<html><h1>Bad gateway</h1></html>'), /status 502.*Bad gateway/],
  ['records without a position', collection([wfigsFeature({}, null)]), /no column for latitude/],
  [
    'records without a time',
    collection([wfigsFeature({ FireDiscoveryDateTime: 'soon', ModifiedOnDateTime_dt: null })]),
    /no record can be read/,
  ],
  ['endless pages', collection([another(1)], { exceededTransferLimit: true }), /holds back records/],
])(
  '%s is a failure and not a day without fires, holds up no other source, and is got over',
  async (_, failure, error) => {
    let reply = failure;
    const { source } = await pollingWfigs(() => reply);
    expect((await source('wfigs', 'failing')).error).toMatch(error);
    await source('wfigs-perimeters', 'ok');
    reply = collection([wfigsFeature()]);
    await source('wfigs', 'ok');
  },
);

describe('a field that NIFC renames', () => {
  const refused = json({ error: { code: 400, message: 'Cannot perform query.' } });
  function renaming(field) {
    const { properties, ...feature } = wfigsFeature({ IncidentTypeCategory: 'RX', IncidentSize: 9000 });
    const { [field]: renamed, ...others } = properties;
    const reply = collection([{ ...feature, properties: { ...others, renamed } }]);
    return pollingWfigs((query) => (query.get('outFields') === '*' ? reply : refused));
  }

  test.each([
    ['IncidentSize', 1],
    ['PercentContained', 1],
    ['IncidentTypeCategory', 0],
    ['IncidentName', 0],
    ['FireDiscoveryDateTime', 0],
    ['IrwinID', 0],
  ])('fails the source by the name of %s, and %i incidents are taken', async (field, taken) => {
    const { source, listed } = await renaming(field);
    expect((await source('wfigs', 'failing')).error).toMatch(`no field ${field}`);
    expect(await listed()).toHaveLength(taken);
  });

  test.each(['CpxName', 'FireCause', 'POOLandownerCategory', 'TotalIncidentPersonnel'])(
    'is only named in the log if it is %s',
    async (field) => {
      const { source, lines, listed } = await renaming(field);
      await source('wfigs', 'ok');
      expect(await listed()).toHaveLength(1);
      expect(lines).toContainEqual(expect.stringMatching(/WFIGS fields left out/));
    },
  );

  test.each([
    ['IncidentSize', null],
    ['IncidentSize', 'class G'],
    ['IncidentTypeCategory', 'Type 1'],
  ])('fails it too if every %s becomes %s', async (field, value) => {
    const all = Array.from({ length: 20 }, (_, n) => wfigsFeature({ IrwinID: `id-${n}`, [field]: value }));
    const { source } = await pollingWfigs(() => collection(all));
    expect((await source('wfigs', 'failing')).error).toMatch(`no record has a value of ${field}`);
  });
});

test.each([
  [{ PercentContained: 101 }, { acres: 400, containment: null }],
  [{ IncidentSize: -1 }, { acres: null }],
  [
    { TotalIncidentPersonnel: 'many', FireCause: 'Natural', POOLandownerCategory: 'USFS' },
    { personnel: null, cause: 'Natural', landowner: 'USFS' },
  ],
  [{ ModifiedOnDateTime_dt: 0 }, { acres: 400, modified_at: null }],
  [{ ModifiedOnDateTime_dt: NOW + 9000 * HOUR }, { acres: 400, modified_at: null }],
  [{ FireDiscoveryDateTime: 0, CreatedOnDateTime_dt: NOW - 2 * HOUR }, { discovered_at: NOW - 2 * HOUR }],
])('a record with %o loses the value, and the fire is kept', async (fields, expected) => {
  const { source, listed, lines } = await pollingWfigs(() => collection([wfigsFeature(fields)]));
  await source('wfigs', 'ok');
  expect(await listed()).toMatchObject([expected]);
  expect(lines).toContainEqual(expect.stringMatching(/WFIGS values left out: 1/));
});

test('a discovery in the future waits for its time', async () => {
  let now = NOW;
  const early = wfigsFeature({ IncidentSize: 9000, FireDiscoveryDateTime: NOW + 5 * HOUR });
  const { source, listed, lines, polledAgain } = await pollingWfigs(
    () => collection([early, another(2)]),
    undefined,
    {
      now: () => now,
    },
  );
  await source('wfigs', 'ok');
  expect(await listed()).toMatchObject([{ id: 'id-2' }]);
  expect(lines).toContainEqual(expect.stringMatching(/2026-07-06T17:00:00Z, is in the future/));
  now += 5 * HOUR;
  await polledAgain();
  expect(await listed()).toHaveLength(2);
});

test('one bad record is left out with a warning, and the others are kept', async () => {
  const { source, listed, lines } = await pollingWfigs(() =>
    collection([wfigsFeature({}, null), another(2)]),
  );
  await source('wfigs', 'ok');
  expect(await listed()).toMatchObject([{ id: 'id-2' }]);
  expect(lines).toContainEqual(expect.stringMatching(/WFIGS records left out: 1/));
});

test('when the shared quota is spent, the server is left alone for as long as it asks', async () => {
  const spent = json({
    error: { code: 429, message: 'Too many requests.', details: ['Retry after 60 sec.'] },
  });
  const { source, asked, paths } = await pollingWfigs(() => spent);
  expect((await source('wfigs', 'failing')).error).toMatch(/429: Too many requests/);
  await vi.waitUntil(() => paths.filter((path) => path.includes('Perimeters')).length >= 3, {
    timeout: 30_000,
  });
  expect(asked()).toBe(1);
});

test("an incident's newest perimeter is kept, and one without a shape is passed over", async () => {
  const ring = [
    [-116.7, 33.7],
    [-116.6, 33.7],
    [-116.6, 33.8],
    [-116.7, 33.7],
  ];
  const perimeter = (
    poly_PolygonDateTime,
    poly_GISAcres,
    coordinates = [[ring], [ring.map(([x, y]) => [x + 1, y])]],
  ) => ({
    geometry: { type: 'MultiPolygon', coordinates },
    properties: {
      poly_IRWINID: `{${ID.toUpperCase()}}`,
      poly_PolygonDateTime,
      poly_DateCurrent: 2000,
      poly_GISAcres,
    },
  });
  const { source, runtime } = await pollingWfigs(
    () => collection([wfigsFeature()]),
    () => collection([perimeter(null, 500), perimeter(1000, 300), perimeter(3000, 900, [[[['a', null]]]])]),
  );
  await Promise.all([source('wfigs', 'ok'), source('wfigs-perimeters', 'ok')]);
  expect(await perimeterOf(runtime.state, ID)).toMatchObject({
    acres: 500,
    mapped_at: 2000,
    geometry: { type: 'MultiPolygon' },
  });
});

describe("NIFC's real replies", () => {
  needsSharedData();
  const sample = (name) => readFileSync(sharedPath(`feeds/wfigs/${name}`), 'utf8');

  test('give every incident once, through a spent quota and a second reading', async () => {
    const [first, second] = ['2206', '2358'].map((time) => sample(`incidents-2026-07-16T${time}Z.geojson`));
    let body = first;
    const { source, listed, polledAgain } = await pollingWfigs(() => send(200, body), undefined, {
      now: () => Date.parse('2026-07-17T00:00Z'),
    });
    await source('wfigs', 'ok');
    body = second;
    await polledAgain();
    body = sample('error-429-sent-as-200.json');
    expect((await source('wfigs', 'failing')).error).toMatch(/quota exceeded/);
    const all = await listed();
    expect(all.filter(({ name }) => name === '0445 CROSSWHITE')).toMatchObject([
      { acres: 4000, state: 'OR' },
    ]);
    expect(all.length / JSON.parse(second).features.length).toBeCloseTo(1, 1);
  });

  test('give a perimeter for every feature', async () => {
    const body = sample('perimeters-2026-06-20.geojson');
    const ids = JSON.parse(body).features.map(({ properties }) => properties.attr_IrwinID);
    const { source, runtime, listed } = await pollingWfigs(
      () =>
        collection(ids.map((IrwinID, index) => wfigsFeature({ IrwinID, IncidentName: `Heron ${index}` }))),
      () => send(200, body),
    );
    await Promise.all([source('wfigs', 'ok'), source('wfigs-perimeters', 'ok')]);
    const found = await Promise.all((await listed()).map(({ id }) => perimeterOf(runtime.state, id)));
    expect(found.map((perimeter) => perimeter?.geometry.type)).toEqual(Array(9).fill('Polygon'));
  });
});
