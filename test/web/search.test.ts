import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../lib/support/package.js';
import { countyAt, findOrigin } from '../../web/close/place.js';
import { placesOf } from '../../web/places.js';
import { coordinatesOf, idOfPosition, parseCoordinates } from '../../web/search/coordinates.js';
import { searcher } from '../../web/search/matches.js';
import { fireQueriesOf } from '../../web/search/query.js';
import { appWith } from '../support/app.js';

const [towns, zips] = ['towns', 'zips'].map((name) =>
  JSON.parse(readFileSync(packagePath('dist', 'page', `${name}.json`), 'utf8')),
);

test('search puts first what people mean by what they type', async () => {
  const places = placesOf(await (await appWith()).get('/v1/boundaries'));
  const search = searcher(places, towns, zips);
  const incidents = [
    {
      id: 'a',
      name: 'Juniper Flat Fire',
      state: 'OR',
      size_acres: 9000,
      size_source: 'official',
      containment: null,
      seen_acres: null,
      together: null,
      former_names: ['Rimrock Road Fire'],
      discovered_at: '2026-07-04T08:00:00Z',
    },
  ];
  const best = {
    Fossil: 'Fossil, OR',
    Bend: 'Bend, OR',
    'paradise ca': 'Paradise, CA',
    'Paradise, California': 'Paradise, CA',
    'spray or': 'Spray, OR',
    'los ang': 'Los Angeles, CA',
    'ft collins': 'Fort Collins, CO',
    'st louis': 'St. Louis, MO',
    lahaina: 'Lahaina, HI',
    97830: '97830 Fossil, OR',
    '95969-1234': '95969 Paradise, CA',
    '44.65, -120.33': '44.650° N, 120.330° W',
    'Rimrock Road': 'Juniper Flat Fire, OR',
    'juniper fl': 'Juniper Flat Fire, OR',
    'Juniper Flat fire': 'Juniper Flat Fire, OR',
    'the Juniper Flat wildfire in Oregon': 'Juniper Flat Fire, OR',
    'The Dalles': 'The Dalles, OR',
    'Fossil, OR 97830': '97830 Fossil, OR',
    'Fossil, OR 978': 'Fossil, OR',
    '12 Main St, Fossil, OR 97830-1234': '97830 Fossil, OR',
    'dona ana': 'Doña Ana County, NM',
    'Saint Louis, MN': 'St. Louis County, MN',
    'baltimore city': 'Baltimore city, MD',
    'de kalb ga': 'DeKalb County, GA',
    'la salle, texas': 'La Salle County, TX',
    "o'brien": "O'Brien County, IA",
    'cameron parish': 'Cameron Parish, LA',
    41069: 'Wheeler County, OR',
    washington: 'Washington',
    'orange county ca': 'Orange County, CA',
    or: 'Oregon',
    guam: 'Guam',
  };
  expect(
    Object.fromEntries(Object.keys(best).map((typed) => [typed, search(typed, incidents)[0]?.title])),
  ).toEqual(best);
  expect(search(' ,. ')).toEqual([]);

  const countyOf = (typed) =>
    countyAt(places, findOrigin(search(typed)[0].view.id, [...towns, ...zips]))?.title;
  expect(['spray or', '95969', 'lahaina', '52.93 N 172.95 E', '49.9 -119.5'].map(countyOf)).toEqual([
    'Wheeler County, OR',
    'Butte County, CA',
    'Maui County, HI',
    'Aleutians West, AK',
    undefined,
  ]);
});

test.each([
  ['the Crosswhite Fire', [{ name: 'crosswhite' }]],
  ['188 Fire', [{ name: '188' }]],
  ['K Fire', [{ name: 'k fire' }]],
  ['Crosswhite Fire, OR', [{ name: 'crosswhite fire or' }, { name: 'crosswhite', state: 'OR' }]],
  ['Crosswhite Ore', [{ name: 'crosswhite ore' }, { name: 'crosswhite', state: 'OR' }]],
  ['Lake Washington', [{ name: 'lake washington' }, { name: 'lake', state: 'WA' }]],
  ['Bear West Virginia', [{ name: 'bear west virginia' }, { name: 'bear', state: 'WV' }]],
  ['Salt New', [{ name: 'salt new' }, { name: 'salt' }]],
  ['44.65, -120.33', []],
])('the service is asked for %s by its bare name', (typed, queries) =>
  expect(fireQueriesOf(typed)).toEqual(queries),
);

test.each([
  '44.65,-120.33',
  '(44.65, −120.33)',
  '44.65N 120.33W',
  '44°39′N 120°19\'48"W',
  '-120.33 44.65',
  '120.33 W, 44.65 N',
  '44.65 120.33',
])('%s is a place in Oregon', (typed) => expect(idOfPosition(parseCoordinates(typed))).toBe('44.65,-120.33'));

test('coordinates read back as they are shown, and what is no position is not taken for one', () => {
  const degrees = (most) => fc.integer({ min: -most * 1000, max: most * 1000 }).map((value) => value / 1000);
  fc.assert(
    fc.property(fc.record({ latitude: degrees(85), longitude: degrees(180) }), (position) => {
      expect(parseCoordinates(coordinatesOf(position))).toEqual(position);
    }),
  );
  expect(parseCoordinates('13.44 144.79')).toEqual({ latitude: 13.44, longitude: 144.79 });
  for (const typed of ['97830', '44.65', '95 200', '44 N 45 S', "44°61'N 120°W", '29 Palms'])
    expect(parseCoordinates(typed)).toBeUndefined();
});
