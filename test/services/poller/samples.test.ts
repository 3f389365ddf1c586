import { readFileSync, readdirSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { OPTIONAL_FEEDS, scratch, serve } from '../../support/cli.js';
import { bucketReply, goesKey } from '../../support/goes.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';
import { HOUR, feedServer, quiet, send } from './support.js';

needsSharedData();

const sample = (path) => readFileSync(sharedPath(`feeds/${path}`));
const thisHour = Math.floor(Date.now() / HOUR) * HOUR;

/** The samples are of different days, so each one's times are moved to make `then` the present hour. */
const moved = (text, then) =>
  String(text)
    .replace(/\b17\d{11}\b/g, (ms) => Number(ms) + thisHour - Date.parse(then))
    .replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)/g, (iso) =>
      new Date(Date.parse(iso) + thisHour - Date.parse(then)).toISOString(),
    );

function crosswhiteRows() {
  const season = gunzipSync(readFileSync(sharedPath('season-2026/polar.csv.gz'))).toString();
  const lines = [
    ...season.matchAll(/^(44\.[78]\d*,-120\.[12]\d*),[^,]*,2026-07-17,(\d{3}|10\d\d),(N20),\w+,(.*),2026/gm),
  ].map(
    ([, position, time, satellite, rest]) =>
      `${position},2026-07-17T${time.padStart(4, '0').replace(/\d\d$/, ':$&')}:00Z,${satellite},${rest}`,
  );
  return ['latitude,longitude,acq_date,satellite,confidence,version,frp,daynight', ...lines, ''].join('\n');
}

test('with nothing set but where the sources are, the service shows a named fire, GOES rows and weather', async () => {
  const scan = readdirSync(sharedPath('feeds/goes')).find((name) => /G17.*\.nc$/.test(name));
  const files = { [goesKey(thisHour - HOUR)]: sample(`goes/${scan}`) };
  const bodies = {
    J1_VIIRS_C2_USA: moved(crosswhiteRows(), '2026-07-17T12:00Z'),
    Incident_Locations: moved(sample('wfigs/incidents-2026-07-16T2358Z.geojson'), '2026-07-17T12:00Z'),
    Perimeters: sample('wfigs/perimeters-2026-06-20.geojson'),
    hms_fire: 'Lon, Lat, YearDay, Time, Satellite, Method, Ecosystem, FRP\n',
    '/points/': String(sample('weather/nws-points-TAE.json')).replace('fire/FLZ015', 'fire/MNZ011'),
    '/gridpoints/TAE/58,65': moved(sample('weather/nws-gridpoint-TAE-2022.json'), '2022-02-03T21:00Z'),
    '/alerts/active': moved(sample('weather/nws-alerts-red-flag-2026-05-14.json'), '2026-05-14T19:00Z'),
  };
  const { url } = await feedServer((path) => {
    const body =
      bucketReply(path, files) ?? Object.entries(bodies).find(([part]) => path.includes(part))?.[1];
    return body === undefined ? quiet : send(200, body);
  });
  const { get } = await serve([
    '--data',
    scratch(),
    ...['firms', ...OPTIONAL_FEEDS].flatMap((name) => [`--${name}-url`, url]),
  ]);
  const eventually = (read) => vi.waitUntil(read, { timeout: 100_000, interval: 500 });

  const { id } = await eventually(async () =>
    (await get('/v1/fires?sort=size')).features.find(
      ({ properties }) => properties.name === 'Crosswhite Fire',
    ),
  );
  expect(await eventually(async () => (await get(`/v1/fires/${id}`)).properties.weather)).toMatchObject({
    wind_kmh: 20.4,
    gust_kmh: 29.6,
    red_flag: { event: 'Red Flag Warning', in_effect: true },
  });
  const kincade = await get('/v1/fires?from=2019-10-27&to=2019-10-27&county=06097');
  expect(kincade.features.map(({ properties }) => properties.goes_detections)).toEqual([27]);
  expect((await get('/v1/sources')).filter(({ error }) => error !== null)).toEqual([]);
});
