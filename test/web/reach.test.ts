import { expect, test } from 'vitest';
import { reachOf } from '../../web/close/reach-words.js';

const square = (chance, half) => ({
  type: 'Feature',
  properties: { chance },
  geometry: {
    type: 'MultiPolygon',
    coordinates: [
      [
        [
          [-half, -half],
          [half, -half],
          [half, half],
          [-half, half],
          [-half, -half],
        ],
      ],
    ],
  },
});
const alder = {
  name: 'Alder Fire',
  kind: 'wildfire',
  status: 'burning',
  distance_km: 5,
  outlook: { features: [square(0.02, 2), square(0.1, 1)] },
};
const unseen = { ...alder, name: 'Birch Fire', outlook: null };
const at = (longitude, fires, gap = null) =>
  reachOf(fires, { longitude, latitude: 0, name: 'Elko' }, gap, 'in the next 24 hours');

test('a place in a zone is told its chance, and whose it is', () => {
  expect(at(0, [unseen, alder]).detail).toBe(
    'The chance that fire from the Alder Fire is seen within 0.6 miles of Elko in the next 24 hours is 10 to 25%.',
  );
  expect(at(1.5, [alder], 'This is not live.')).toMatchObject({
    chance: 0.02,
    detail: expect.stringMatching(/2 to 10%\. This is not live/),
  });
});

test('"not likely" is said only where it is known', () => {
  expect(at(3, [alder])).toMatchObject({
    verdict: 'Not likely.',
    detail: expect.stringContaining('under 2%'),
  });
  expect(at(3, []).verdict).toBe('Not likely.');
  expect(at(3, [alder, { ...unseen, distance_km: 25 }]).verdict).toBe('Not likely.');
  for (const reach of [
    at(3, [alder, unseen]),
    at(3, [{ ...unseen, status: 'quiet' }]),
    at(3, [alder], 'This is not live.'),
    at(3, [], 'This is not live.'),
  ])
    expect(reach).toMatchObject({ chance: null, verdict: 'Not known.' });
});

test('a place that a burning fire has reached is never told "not likely"', () => {
  expect(at(3, [{ ...alder, distance_km: 0 }])).toMatchObject({ chance: null, verdict: 'Already reached.' });
});

test('a small call some miles off does not hide the answer', () => {
  const call = { ...unseen, size_acres: 0.1 };
  expect(at(3, [alder, { ...call, distance_km: 12 }]).verdict).toBe('Not likely.');
  expect(at(3, [alder, { ...call, distance_km: 2 }]).verdict).toBe('Not known.');
});
