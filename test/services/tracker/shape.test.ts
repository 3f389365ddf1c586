import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Satellite } from '../../../lib/domain/detections/codes.js';
import { cellLatitude, cellLongitude, cellOf } from '../../../lib/domain/geo/cell.js';
import { compassPoint } from '../../../lib/domain/geo/compass.js';
import { Plane } from '../../../lib/domain/geo/plane.js';
import { estimateAcres, headingOf, outlineOf } from '../../../services/tracker/index.js';

const plane = new Plane({ latitude: 44, longitude: -120 });
const vertexAt = (point) => {
  const { latitude, longitude } = plane.positionOf(point);
  return [longitude, latitude];
};

/** A pass over points that are given in kilometres east and north. */
function pass(points, { minute = 0, satellite = 'NOAA-20', mw = 100 } = {}) {
  const cells = [...new Set(points.map((point) => cellOf(...vertexAt(point).reverse())))].sort(
    (a, b) => a - b,
  );
  const detections = cells.length;
  return {
    minute,
    satellite: Satellite[satellite],
    cells,
    detections,
    withFrp: mw ? detections : 0,
    frpKw: mw * 1000,
  };
}

const circle = (km, [x, y] = [0, 0]) =>
  Array.from({ length: 200 }, (_, step) => [x + km * Math.cos(step / 31.8), y + km * Math.sin(step / 31.8)]);
const scans = (points, { every = 5, from = 0, to = 120, ...fields } = {}) =>
  Array.from({ length: (to - from) / every + 1 }, (_, step) =>
    pass(points, { satellite: 'GOES-18', minute: from + step * every, ...fields }),
  );
const inOrder = (...passes) => passes.flat().sort((a, b) => a.minute - b.minute);

describe('an outline', () => {
  const holds = (passes, point) => booleanPointInPolygon(vertexAt(point), outlineOf({ passes }));
  const side = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  const overlap = (a, b, c, d, axis) =>
    Math.max(a[axis], b[axis]) >= Math.min(c[axis], d[axis]) &&
    Math.max(c[axis], d[axis]) >= Math.min(a[axis], b[axis]);
  const meet = (a, b, c, d) =>
    overlap(a, b, c, d, 0) &&
    overlap(a, b, c, d, 1) &&
    side(a, b, c) * side(a, b, d) <= 0 &&
    side(c, d, a) * side(c, d, b) <= 0;

  test('is valid and holds every pixel, wherever they lie', () => {
    const km = fc.integer({ min: -60, max: 60 }).map((tenths) => tenths / 10);
    const points = fc.array(fc.tuple(km, km), { minLength: 1, maxLength: 25 });
    fc.assert(
      fc.property(
        points,
        fc.constantFrom(0.3, 1, 12),
        fc.constantFrom('NOAA-20', 'GOES-18'),
        (given, scale, satellite) => {
          const passes = [
            pass(
              given.map(([x, y]) => [x * scale, y * scale]),
              { satellite },
            ),
          ];
          const outline = outlineOf({ passes });
          const rings = outline.type === 'Polygon' ? outline.coordinates : outline.coordinates.flat();
          const edges = rings.flatMap((ring) =>
            ring.slice(1).map((to, at) => ({ ring, at, from: ring[at], to })),
          );
          const touches = edges.some((a, index) =>
            edges
              .slice(index + 2)
              .some(
                (b) =>
                  !(a.ring === b.ring && b.at - a.at === a.ring.length - 2) &&
                  meet(a.from, a.to, b.from, b.to),
              ),
          );
          expect(touches).toBe(false);
          for (const ring of rings) {
            expect(ring.at(-1)).toEqual(ring[0]);
            expect(
              ring.slice(1).reduce((sum, [x, y], at) => sum + (ring[at][0] - x) * (ring[at][1] + y), 0),
            ).toBeGreaterThan(0);
          }
          for (const cell of passes[0].cells)
            expect(booleanPointInPolygon([cellLongitude(cell), cellLatitude(cell)], outline)).toBe(true);
        },
      ),
      { numRuns: 100 },
    );
  });

  test('takes in ground with fire all round it, and no land between two burns', () => {
    const passes = [pass([...circle(4), ...circle(1, [11, 0])])];
    expect(outlineOf({ passes })).toMatchObject({ type: 'MultiPolygon', coordinates: { length: 2 } });
    expect(
      [
        [0, 0],
        [7, 0],
        [11, 0],
      ].map((point) => holds(passes, point)),
    ).toEqual([true, false, true]);
  });

  test("takes in GOES's pixels only where the polar satellites have missed most of the fire", () => {
    const goes = scans([
      [0, 0],
      [2, 0],
      [4, 0],
      [6, 0],
    ]);
    expect(holds(inOrder(pass([[0, 0]]), goes), [6, 0])).toBe(true);
    expect(holds(inOrder(pass(circle(3)), goes), [6, 0])).toBe(false);
  });
});

describe('the estimate', () => {
  test('of a ring of pixels is near the area within it, and does not grow when it is seen again', () => {
    const acres = estimateAcres([pass(circle(4))]);
    expect(acres / (Math.PI * 16 * 247.1)).toBeCloseTo(1, 0);
    expect(estimateAcres([pass(circle(4)), pass(circle(4), { minute: 50, satellite: 'NOAA-21' })])).toBe(
      acres,
    );
  });

  test('is some tens of acres for one pixel of any kind, even without power', () => {
    for (const fields of [{}, { satellite: 'GOES-18' }, { satellite: 'GOES-18', mw: 0 }]) {
      expect(estimateAcres([pass([[0, 0]], fields)])).toBeGreaterThan(5);
      expect(estimateAcres([pass([[0, 0]], fields)])).toBeLessThan(100);
    }
  });

  test('stays small for pixels scattered over weeks that no polar satellite confirms, as in hot desert', () => {
    const pixels = Array.from({ length: 100 }, (_, at) => [2.5 * (at % 10), 2.5 * Math.floor(at / 10)]);
    const every = (minutes) =>
      estimateAcres(pixels.map((pixel, at) => pass([pixel], { satellite: 'GOES-18', minute: at * minutes })));
    expect(every(15)).toBeGreaterThan(10_000);
    expect(every(200)).toBeLessThan(1000);
  });

  test("rises with GOES's energy, but not with more scans, shifted copies or a second satellite", () => {
    const pixels = [
      [0, 0],
      [2, 0],
      [2, 2],
    ];
    const acres = estimateAcres(scans(pixels));
    expect(estimateAcres(scans(pixels, { mw: 3000 }))).toBeGreaterThan(1.2 * acres);
    expect(estimateAcres(scans(pixels, { every: 10 }))).toBe(acres);
    const shifted = pixels.map(([x, y]) => [x, y - 0.4]);
    expect(estimateAcres(inOrder(scans(pixels, { to: 60 }), scans(shifted, { from: 65 })))).toBe(acres);
    expect(
      estimateAcres(
        inOrder(
          scans(pixels),
          scans(
            pixels.map(([x, y]) => [x - 3, y]),
            { satellite: 'GOES-19' },
          ),
        ),
      ),
    ).toBe(acres);
  });
});

describe('the heading', () => {
  const later = { minute: 720 };
  const strip = Array.from({ length: 60 }, (_, step) => [0, step / 3]);

  test('points away from the edge where it grew, not from the middle of the fire', () => {
    const run = [1, 1.5, 2, 2.5, 3].map((east) => [east, 19]);
    expect(compassPoint(headingOf([pass(strip), pass(run, later)]))).toBe('E');
  });

  test('is null for one look, for no growth, for growth on all sides, and for growth of days ago', () => {
    expect(headingOf([pass(circle(2))])).toBeNull();
    expect(headingOf([pass(circle(2)), pass(circle(2.2), later)])).toBeNull();
    expect(headingOf([pass(circle(2)), pass(circle(4), later)])).toBeNull();
    expect(headingOf([pass([[0, 0]]), pass(strip, later), pass(strip, { minute: 4000 })])).toBeNull();
  });

  test('comes from GOES alone within the first hours, and never from the offset between two of them', () => {
    const still = scans([[0, 0]], { to: 60 });
    expect(
      headingOf(
        inOrder(
          still,
          scans(
            [
              [0, -2],
              [0, -4],
            ],
            { from: 65 },
          ),
        ),
      ) / 180,
    ).toBeCloseTo(1, 1);
    expect(
      headingOf(
        inOrder(
          still,
          scans(
            [
              [3, 0],
              [3, 2],
            ],
            { from: 65, satellite: 'GOES-19' },
          ),
        ),
      ),
    ).toBeNull();
  });
});
