import { expect, test } from 'vitest';
import { approachOf, frontOf, nearestFresh } from '../../web/close/front.js';
import { heatAt, pixelsOf } from '../../web/close/heat.js';
import { headingMarks } from '../../web/close/marks.js';
import { openingOf } from '../../web/close/opening.js';
import { growthOf, howFar, joinedOf, windOf } from '../../web/close/words.js';
import { AGES } from '../../web/colours.js';

test('a pixel has the age of its latest sighting by then, and coarse ones show only while fresh', () => {
  const pass = (day, pixel_km, ...points) => ({ time: `2026-07-0${day}T00:00Z`, pixel_km, points });
  const pixels = pixelsOf({
    passes: [pass(1, 2, [9, 9]), pass(2, 0.375, [0, 0], [1, 1]), pass(4, 0.375, [0, 0])],
  });
  const at = (time) =>
    heatAt(pixels, Date.parse(`2026-07-${time}Z`)).map(
      ({ position, colour }) => `${position[0]}: ${AGES.find((age) => age.colour === colour).label}`,
    );
  expect(at('01T12:00')).toEqual(['9: 6–24 h']);
  expect(at('03T23:00')).toEqual(['0: 1–3 days', '1: 1–3 days']);
  expect(at('04T01:00')).toEqual(['1: 1–3 days', '0: Under 6 h']);
});

test('growth is shown and judged from the ground that last caught fire, not from a cold edge', () => {
  const pixel = (longitude, latitude, day) => ({
    position: [longitude, latitude],
    km: 0.375,
    times: [day * 86_400_000],
  });
  const pixels = [pixel(-120, 44.9, 1), pixel(-120.5, 44.5, 5), pixel(-120.5, 44.51, 5)];
  const front = frontOf(pixels, 0);
  expect(front).toEqual({ longitude: -120.5, latitude: 44.51 });
  const [[tail, tip]] = headingMarks(front, 90, 8)[0].geometry.coordinates;
  expect([tail, tip].flat().map((degrees) => degrees.toFixed(2))).toEqual([
    '-120.48',
    '44.51',
    '-120.38',
    '44.51',
  ]);

  const town = { longitude: -120.5, latitude: 44.6 };
  expect([350, 40, 90, 200, null].map((heading) => approachOf(front, heading, town))).toEqual([
    'toward',
    'toward',
    undefined,
    'away from',
    undefined,
  ]);
  expect(howFar(nearestFresh(pixels, { longitude: -120, latitude: 44.91 }))).toBe('37 miles southwest');
  expect(howFar({ distance_km: 0.1, bearing_degrees: 359 })).toBe('under ¼ mile north');
});

test('wind and growth are told in plain words', () => {
  expect(windOf({ wind_kmh: 32, gust_kmh: 56, wind_from_degrees: 270 })).toBe(
    '20 mph from the west, gusts to 35 mph',
  );
  const fire = {
    first_detected_at: '2026-07-01T00:00Z',
    last_detected_at: '2026-07-04T00:00Z',
    area_km2: 12,
  };
  expect([2, 12, 0].map((growth_km2_24h) => growthOf({ ...fire, growth_km2_24h }))).toEqual([
    'Grew 20% in its last 24 hours',
    'More than tripled in its last 24 hours',
    undefined,
  ]);
});

test('a fire of several incidents is explained by the opening of the one whose name it bears', () => {
  const alerts = [
    { id: 'heat-2', kind: 'growing', opening_id: 'heat', incident_id: 'main' },
    { id: 'heat', kind: 'large-fire', opening_id: 'heat', incident_id: null },
    { id: 'lesser', kind: 'large-fire', opening_id: 'lesser', incident_id: 'lesser' },
  ];
  expect(openingOf({ incidents: [{ id: 'main' }, { id: 'lesser' }] }, alerts).id).toBe('heat');
  expect(openingOf({ incidents: [] }, alerts).id).toBe('lesser');
});

test('a fire names the wildfires that it has run together with, but not mere calls', () => {
  const incidents = Object.entries({ Main: 9000, Ash: 700, Elm: 100, Call: 0.1 }).map(([name, acres]) => ({
    name: `${name} Fire`,
    type: 'WF',
    acres,
  }));
  expect(joinedOf({ incidents })).toBe('It has run together with the Ash Fire and the Elm Fire.');
  expect(joinedOf({ incidents: incidents.slice(2) })).toBeUndefined();
});
