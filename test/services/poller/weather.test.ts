import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { alertsAfter } from '../../../services/notifier/index.js';
import { weatherOf } from '../../../services/poller/index.js';
import { flagsOf, forecastOf, placeOf } from '../../../services/poller/weather/replies.js';
import { UNKNOWN, storedWeather } from '../../../services/poller/weather/stored.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { firmsCsv, intakeOf, line, row } from '../../support/rows.js';
import { HOUR, NOW, polling, quiet, send } from './support.js';

const json = (body, status = 200, headers = {}) => send(status, JSON.stringify(body), headers);
const layer = (unit, ...values) => ({
  uom: `wmoUnit:${unit}`,
  values: values.map(([validTime, value]) => ({ validTime: `2026-07-06T${validTime}`, value })),
});
const zone = (kind, id) => `https://weather.invalid/zones/${kind}/${id}`;
const flag = (event, id, onset, ends) => ({
  properties: { event, affectedZones: [zone('fire', id)], onset, ends, expires: '2026-07-06T11:00:00Z' },
});

const GRID = {
  windSpeed: layer('km_h-1', ['11:00:00+00:00/PT2H', 20.372], ['13:00:00+00:00/P1DT6H', 30]),
  windGust: layer('km_h-1', ['12:00:00+00:00/PT1H', null]),
  windDirection: layer('degree_(angle)', ['05:00:00-07:00/PT1H', 270]),
  relativeHumidity: layer('percent', ['00:00:00+00:00/P1D', 9]),
  temperature: { values: [] },
};
const GOOD = {
  points: json({
    properties: {
      gridId: 'SGX',
      gridX: 1,
      gridY: 2,
      forecastZone: zone('forecast', 'CAZ056'),
      fireWeatherZone: zone('fire', 'CAZ256'),
    },
  }),
  gridpoints: json({ properties: GRID }),
  alerts: json({
    features: [
      flag('Red Flag Warning', 'CAZ056', '2026-07-06T00:00:00Z', '2026-07-09T00:00:00Z'),
      flag('Red Flag Warning', 'CAZ256', '2026-07-06T13:00:00Z', '2026-07-06T20:00:00Z'),
    ],
  }),
};

/** One fire that alerts, beside a weather service whose replies can be changed. */
async function burning(changes = {}, options = {}) {
  const [replies, agents] = [{ ...GOOD, ...changes }, new Set()];
  const clock = { now: NOW };
  const reply = (path, { headers }) => {
    const found = replies[path.split('/')[1]];
    if (found) agents.add(headers['user-agent']);
    return found ?? (path.includes('J1_') ? send(200, firmsCsv(line(150, { frp_mw: 300 }))) : quiet);
  };
  const polled = await polling(reply, { weather: true, now: () => clock.now, ...options });
  const { state } = polled.runtime;
  const alert = await vi.waitUntil(async () => (await alertsAfter(state, 0, 1))[0], 30_000);
  const weather = () => weatherOf(state, alert, clock.now);
  const count = (route) => polled.paths.filter((path) => path.startsWith(`/${route}`)).length;
  return { ...polled, replies, agents, clock, weather, count };
}

test.each([-9999, 9999])('a forecast value of %i is unknown, and the others stay', (value) => {
  const wrong = (unit) => layer(unit, ['00:00:00+00:00/P1D', value]);
  const all = {
    windSpeed: wrong('km_h-1'),
    windGust: wrong('km_h-1'),
    windDirection: wrong('degree_(angle)'),
    temperature: wrong('degC'),
  };
  const [hour] = forecastOf({ properties: { ...GRID, ...all } }, NOW).hours;
  expect(hour).toEqual({ ...UNKNOWN, humidity_percent: 9 });
  const humid = { ...GRID, relativeHumidity: wrong('percent') };
  expect(forecastOf({ properties: humid }, NOW).hours[0]).toMatchObject({
    wind_kmh: 20.4,
    humidity_percent: null,
  });
});

test("an alert brings this hour's forecast and its zone's warning at once, whatever the interval", async () => {
  const { weather, agents, clock } = await burning(
    {},
    { pollSeconds: 300, weatherContact: 'desk@example.org' },
  );
  expect(await vi.waitUntil(weather, 30_000)).toEqual({
    valid_at: '2026-07-06T12:00:00Z',
    fetched_at: '2026-07-06T12:00:00Z',
    wind_kmh: 20.4,
    gust_kmh: null,
    wind_from_degrees: 270,
    humidity_percent: 9,
    temperature_c: null,
    red_flag: {
      event: 'Red Flag Warning',
      starts_at: '2026-07-06T13:00:00Z',
      ends_at: '2026-07-06T20:00:00Z',
      in_effect: false,
    },
  });
  expect([...agents]).toEqual([expect.stringMatching(/^emberline\/\S+ \(desk@example.org\)$/)]);
  clock.now += 1.5 * HOUR;
  expect(await weather()).toMatchObject({ wind_kmh: 30, red_flag: { in_effect: true } });
  clock.now += 11 * HOUR;
  expect(await weather()).toBeNull();
});

test('nothing is asked for again while it is fresh, and it goes when the fire is quiet', async () => {
  const gridpoints = json({ properties: GRID }, 200, { 'cache-control': 'public, max-age=7200' });
  const { source, clock, count, weather, runtime } = await burning({ gridpoints });
  const after = async (hours) => {
    await vi.waitUntil(weather, 30_000);
    clock.now += hours * HOUR;
    await source('weather', 'ok', ({ last_success_at }) => Date.parse(last_success_at) === clock.now);
    return ['points', 'gridpoints', 'alerts'].map(count);
  };
  expect(await after(1.5)).toEqual([1, 1, 2]);
  expect(await after(1)).toEqual([1, 2, 3]);
  await runtime.submit(intakeOf([row({ acquired_at: (clock.now += 60 * HOUR), latitude: 40 })]));
  await vi.waitUntil(async () => (await runtime.state.scan(storedWeather)).length === 0, 30_000);
});

const problem = (status, title) =>
  json({ type: `https://weather.invalid/problems/${title}`, title, status }, status);

test.each([
  [
    '500',
    { gridpoints: problem(500, 'UnexpectedProblem') },
    /^weather at 34.00,-116.70: status 500: UnexpectedProblem/,
  ],
  ['400', { alerts: problem(400, 'InvalidParameter') }, /^weather warnings: status 400: InvalidParameter/],
  ['a cut reply', { gridpoints: send(200, '{"properties":{"wi') }, /without whole JSON/],
  [
    'another unit',
    { gridpoints: json({ properties: { windSpeed: { ...GRID.windSpeed, uom: 'wmoUnit:m_s-1' } } }) },
    /m_s-1/,
  ],
  ['a forecast for other days', { gridpoints: json({ properties: {} }) }, /does not cover the present/],
])('%s fails the weather alone, which recovers', async (_, changes, message) => {
  const { source, replies, weather } = await burning(changes);
  expect((await source('weather', 'failing')).error).toMatch(message);
  Object.assign(replies, GOOD);
  await source('weather', 'ok');
  expect(await weather()).toMatchObject({ wind_kmh: 20.4, red_flag: { event: 'Red Flag Warning' } });
});

test.each([403, 429])('after %i nothing more is asked for a while', async (status) => {
  const { source, count } = await burning({ alerts: send(status, 'Access Denied') });
  expect((await source('weather', 'failing')).error).toMatch(`status ${status}: Access Denied`);
  const before = count('data');
  await vi.waitUntil(() => count('data') > before + 14, 30_000);
  expect(['alerts', 'points'].map(count)).toEqual([1, 0]);
});

test('an alert does not wait for a weather service that is silent', async () => {
  const { weather, count } = await burning({ alerts: () => undefined });
  await vi.waitUntil(() => count('alerts') === 1, 30_000);
  expect(await weather()).toBeNull();
});

test('a fire outside the coverage has no weather, which is no failure', async () => {
  const { source, weather, count, clock } = await burning({ points: problem(404, 'InvalidPoint') });
  await vi.waitUntil(() => count('points') > 0, 30_000);
  clock.now += 60_000;
  await source('weather', 'ok', ({ last_success_at }) => Date.parse(last_success_at) === clock.now);
  expect([await weather(), count('points')]).toEqual([null, 1]);
});

describe('on the real data', () => {
  needsSharedData();
  const sample = (name) => JSON.parse(readFileSync(sharedPath(`feeds/weather/nws-${name}.json`), 'utf8'));

  test('a point gives its grid and its fire weather zone', () => {
    expect(placeOf(sample('points-2026'))).toEqual({ grid: 'ALY/71,67', zone: 'NYZ208' });
  });

  test("each of a grid's layers is read by its own periods", () => {
    expect(forecastOf(sample('gridpoint-TAE-2022'), Date.parse('2022-02-03T22:30Z')).hours[0]).toEqual({
      wind_kmh: 20.4,
      gust_kmh: 29.6,
      wind_from_degrees: 170,
      humidity_percent: 76,
      temperature_c: 22.2,
    });
  });

  test('a warning lasts from its onset to its end, whenever its message expires', () => {
    expect(flagsOf(sample('alerts-red-flag-2026-05-14')).get('MNZ011')).toContainEqual({
      event: 'Red Flag Warning',
      from: Date.parse('2026-05-14T18:00Z'),
      to: Date.parse('2026-05-14T22:00Z'),
    });
  });
});
