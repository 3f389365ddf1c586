import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bearingDegrees, compassPoint } from '../../../lib/domain/geo/compass.js';
import { distanceKm } from '../../../lib/domain/geo/distance.js';
import { Shapes } from '../../../lib/domain/geo/shapes.js';

const point = (x, y) => ({ type: 'Point', coordinates: [x, y] });
const line = (...coordinates) => ({ type: 'LineString', coordinates });
const ring = (x, y, radii) =>
  [...radii, radii[0]].map((radius, at) => {
    const angle = (2 * Math.PI * (at % radii.length)) / radii.length;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
const disc = (x, y, ...radii) => ({
  type: 'Polygon',
  coordinates: radii.map((r) => ring(x, y, Array(40).fill(r))),
});
const gap = (ours, theirs) => new Shapes(ours).gapTo(new Shapes(theirs));

test('the gap to a long line is to its nearest point, not to a vertex', () => {
  const { km, from, to, owner } = gap(
    [point(-100, 30), line([-121, 44], [-119, 44])],
    [disc(-120, 44.1, 0.01)],
  );
  expect([km, owner, compassPoint(bearingDegrees(from, to))]).toEqual([expect.closeTo(10.01, 2), 1, 'N']);
});

test('what lies inside a polygon touches it, either way round, but not in its hole', () => {
  const [small, large, holed] = [disc(-120, 44, 0.01), disc(-120, 44, 0.2), disc(-120, 44, 0.2, 0.1)];
  expect(gap([point(0, 0), large], [small])).toMatchObject({ km: 0, owner: 1 });
  expect(gap([point(0, 0), small], [large])).toMatchObject({ km: 0, owner: 1 });
  expect(gap([holed], [small]).km).toBeGreaterThan(7);
});

test('a gap is measured across the 180th meridian', () => {
  expect(gap([point(-179.99, 52)], [point(179.99, 52)]).km).toBeCloseTo(1.37, 2);
  expect(gap([point(179.99, 52)], [disc(-179.99, 52, 0.05)]).km).toBe(0);
});

test('the gap is the least of all pairs of points, tried one by one', () => {
  const near = (middle, reach) =>
    fc.integer({ min: -1000, max: 1000 }).map((n) => middle + (n * reach) / 1000);
  const star = (reach) =>
    fc
      .tuple(
        near(-120, 0.3),
        near(44, 0.3),
        fc.array(near(reach, 0.9 * reach), { minLength: 3, maxLength: 30, size: 'max' }),
      )
      .map(([x, y, radii]) => ring(x, y, radii));
  const shape = fc.oneof(
    star(0.03).map((outer) => ({ type: 'Polygon', coordinates: [outer] })),
    star(0.02).map((vertices) => line(...vertices.slice(0, 3))),
  );
  const STEPS = 10;
  const samples = ({ type, coordinates }) =>
    (type === 'Polygon' ? coordinates[0] : coordinates).flatMap(([x, y], at, all) => {
      const [nextX, nextY] = all[at + 1] ?? [x, y];
      return Array.from({ length: STEPS }, (_, n) => [
        x + ((nextX - x) * n) / STEPS,
        y + ((nextY - y) * n) / STEPS,
      ]);
    });
  const holds = (outer, inner) =>
    outer.type === 'Polygon' && samples(inner).some((at) => booleanPointInPolygon(at, outer));
  const position = ([longitude, latitude]) => ({ longitude, latitude });
  fc.assert(
    fc.property(fc.array(shape, { minLength: 1, maxLength: 8 }), star(0.08), (places, outer) => {
      const fire = { type: 'Polygon', coordinates: [outer] };
      const edge = samples(fire).map(position);
      const each = places.map((place) =>
        holds(fire, place) || holds(place, fire)
          ? 0
          : Math.min(
              ...samples(place).map((at) =>
                Math.min(...edge.map((other) => distanceKm(position(at), other))),
              ),
            ),
      );
      const { km, owner } = gap(places, [fire]);
      // Samples lie up to 3 km apart, and can only overstate a gap.
      expect(km).toBeLessThanOrEqual(Math.min(...each) * 1.001);
      expect(km).toBeGreaterThanOrEqual(each[owner] - 1.6);
    }),
    { numRuns: 60 },
  );
});
