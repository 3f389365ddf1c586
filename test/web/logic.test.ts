import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DOUBTS } from '../../lib/domain/wildfires/words.js';
import { AGES, FIRE_COLOURS, INK, INTENSITY_COLOURS, decadeBreaks } from '../../web/colours.js';
import { acres, age, openChance, percent, standing } from '../../web/format.js';
import { kindOf } from '../../web/parts/lists.js';
import { dayOf, daysOf, hashOf, parseRoute } from '../../web/route.js';
import { nearTown } from '../../web/towns.js';

const day = fc
  .date({ min: new Date('2000-01-01'), max: new Date('2030-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10));
const period = fc.record(
  { from: day, to: day, days: fc.constantFrom('1', '30', '9999', 'all') },
  { requiredKeys: [] },
);
const STORED = { first_day: '2020-01-01', last_day: '2026-07-24' };

describe('links', () => {
  test('a link gives back its view and period', () => {
    const view = fc.constantFrom(
      { kind: 'nation' },
      { kind: 'states', id: 'CA' },
      { kind: 'wildfires', id: '20260723T2001-2d9ie7a' },
      { kind: 'near', id: "Coeur d'Alene,ID" },
      { kind: 'wildfires', id: '{A/B?}%2C' },
    );
    fc.assert(
      fc.property(
        view,
        period,
        (view, period) => void expect(parseRoute(hashOf({ view, period }))).toEqual({ view, period }),
      ),
    );
  });

  test.each(['fires', 'incidents', 'wildfires'])('a link to /%s/ID leads to a wildfire', (kind) =>
    expect(parseRoute(`#/${kind}/a`).view).toMatchObject({ kind: 'wildfires', id: 'a' }),
  );

  test('a link keeps any date that the API takes', () => {
    expect(parseRoute('#/?from=7/4/2026&to=2026-7-9').period).toEqual({
      from: '2026-07-04',
      to: '2026-07-09',
    });
    expect(parseRoute('#/?from=1899-12-31&to=2100-01-01').period).toEqual({
      from: '1899-12-31',
      to: '2100-01-01',
    });
  });

  test('any link gives real days in order', () => {
    const query = fc.dictionary(
      fc.constantFrom('from', 'to', 'days'),
      fc.oneof(day, fc.string(), fc.constantFrom('2026-02-30', '0', '7')),
    );
    fc.assert(
      fc.property(fc.string(), query, (path, query) => {
        const { from, to } = daysOf(parseRoute(`#/${path}?${new URLSearchParams(query)}`).period, {
          ...STORED,
          now: '2026-07-25T00:00:00Z',
        });
        return dayOf(from) === from && dayOf(to) === to && from <= to;
      }),
    );
  });

  test('the default is a week of live data or a year of history, ending on the last stored day', () => {
    expect(daysOf({}, { ...STORED, now: '2026-07-25T03:00:00Z' })).toEqual({
      from: '2026-07-18',
      to: '2026-07-24',
    });
    expect(daysOf({}, { ...STORED, now: '2026-12-21T03:00:00Z' })).toEqual({
      from: '2025-07-25',
      to: '2026-07-24',
    });
  });
});

test('figures claim no more than is known', () => {
  expect([0.001, 0.5, 0.999].map(percent)).toEqual(['<1%', '50%', '>99%']);
  expect(['official', 'estimate'].map((size_source) => acres({ size_acres: 1236, size_source }))).toEqual([
    '1,236 acres',
    'about 1,200 acres',
  ]);
  expect([10, 5400, 7200, 200_000].map(age)).toEqual(['just now', '90 min ago', '2 h ago', '2 days ago']);
  expect([0, 354_995, 2e6].map((largest) => decadeBreaks(largest).at(-1))).toEqual([1e4, 1e5, 1e6]);
});

// What linear red, green and blue add to luminance. Red is far darker to a protanope, and lighter to a deuteranope.
test.each([
  ['full colour vision', [0.2126, 0.7152, 0.0722]],
  ['protanopia', [0.105, 0.823, 0.072]],
  ['deuteranopia', [0.27, 0.658, 0.072]],
])('with %s, land, counties, fires and fresher heat still rise steadily in lightness', (_, weights) => {
  const linear = (byte) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4);
  const lightness = (hex) =>
    116 *
      Math.cbrt(
        [...Buffer.from(hex.slice(1), 'hex')].reduce((sum, byte, at) => sum + linear(byte) * weights[at], 0),
      ) -
    16;
  const scale = [INK.land, ...INTENSITY_COLOURS, ...FIRE_COLOURS].map(lightness);
  const ages = [INK.land, ...AGES.map(({ colour }) => colour).reverse()].map(lightness);
  const steps = [scale, ages].flatMap((each) => each.slice(1).map((value, index) => value - each[index]));
  expect(Math.min(...steps)).toBeGreaterThan(4);
});

test('a fire is named for the nearest town, if one is near', () => {
  const towns = [
    ['Big', 'CA', -120, 39.2],
    ['Small', 'NV', -119.9, 39],
  ];
  expect(nearTown(towns, { latitude: 39.19, longitude: -120, state: 'CA' })).toBe('near Big');
  expect(nearTown(towns, { latitude: 39, longitude: -120.05, state: 'CA' })).toBe('near Small, NV');
  expect(nearTown(towns, { latitude: 39, longitude: -121, state: 'CA' })).toBeUndefined();
});

test('a row always says how far a wildfire is contained, or why that is not known', () => {
  const fire = {
    kind: 'wildfire',
    size_acres: 40,
    size_source: 'official',
    containment: null,
    doubts: [],
    seen_acres: null,
    together: null,
  };
  expect(
    [
      {},
      { containment: 0 },
      { containment: 100, doubts: [DOUBTS.containment] },
      { doubts: [DOUBTS.smaller] },
      { doubts: [DOUBTS.larger], seen_acres: 790 },
      { kind: 'unlisted', size_source: 'estimate' },
      { kind: 'prescribed' },
    ].map((fields) => standing({ ...fire, ...fields })),
  ).toEqual([
    '40 acres · containment not given',
    '40 acres · 0% contained',
    '40 acres · 100% contained, in doubt',
    '40 acres, in doubt · containment not given',
    'about 790 acres by satellite, still listed at 40 acres · containment not given',
    'about 40 acres · not listed',
    '40 acres · prescribed burn',
  ]);
});

test('a small patch of heat beside a fire that is listed as large has no chance of its own', () => {
  const chance = (probability) => openChance({ probability, size_acres: 35, size_source: 'official' });
  expect([chance(0.98), chance(1)]).toEqual([0.98, null]);
});

test.each([
  ['Listed as large', { basis: 'official', size_acres: 1000 }],
  ['Large', { size_acres: 1400 }],
  ['Likely large', { already_burning: true }],
  ['Possibly large', { probability: 0.42 }],
])('an opening is tagged "%s", as its message would call it', (tag, fields) => {
  const forecast = { basis: 'forecast', size_acres: 400, size_source: 'estimate', probability: 0.8 };
  expect(kindOf({ kind: 'large-fire', ...forecast, ...fields })).toBe(tag);
});
