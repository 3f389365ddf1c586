import { expect, test } from 'vitest';
import { approachOf, frontOf, nearestFresh } from '../../web/close/front.js';
import { heatAt, pixelsOf } from '../../web/close/heat.js';
import { headingMarks } from '../../web/close/marks.js';
import { openingOf } from '../../web/close/record.js';
import { howFar, windOf } from '../../web/close/words.js';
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
  expect(frontOf([...pixels, { ...pixel(-120.4, 44.3, 9), km: 2 }], 0)).toEqual({
    longitude: -120.4,
    latitude: 44.3,
  });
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

test('wind is told in plain words', () => {
  expect(windOf({ wind_kmh: 32, gust_kmh: 56, wind_from_degrees: 270 })).toBe(
    '20 mph from the west, gusts to 35 mph',
  );
});

test('a wildfire that has taken over the alerts of another is explained by the opening of the story that goes on', () => {
  const alerts = [
    { id: 'heat-2', kind: 'growing', opening_id: 'heat' },
    { id: 'heat', kind: 'large-fire', opening_id: 'heat' },
    { id: 'lesser', kind: 'large-fire', opening_id: 'lesser' },
  ];
  expect([openingOf(alerts).id, openingOf([])]).toEqual(['heat', undefined]);
});
