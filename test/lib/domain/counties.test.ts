import { gzipSync } from 'node:zlib';
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { read } from 'shapefile';
import { describe, expect, test } from 'vitest';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { parseBoundaries } from '../../../lib/formats/read/boundary-file.js';
import { shapefile } from '../../../lib/formats/write/shapefile.js';
import { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { CountyLocator, NO_COUNTY } from '../../../lib/domain/counties/locator.js';
import { findState } from '../../../lib/domain/counties/states.js';
import { wind } from '../../../lib/domain/geo/winding.js';
import { EmberlineError } from '../../../lib/support/errors.js';

const boundaries = shippedBoundaries();
const locator = new CountyLocator(boundaries);
const directory = new CountyDirectory(boundaries.shapes);

const square = (size = 1) => [
  [
    [-100, 40],
    [-100 + size, 40],
    [-100 + size, 41],
    [-100, 41],
    [-100, 40],
  ],
];
const geoJson = (properties, coordinates = square()) =>
  Buffer.from(
    JSON.stringify({
      type: 'FeatureCollection',
      features: [{ type: 'Feature', properties, geometry: { type: 'Polygon', coordinates } }],
    }),
  );

describe('finding the county of a point', () => {
  test.each([
    ['Kīlauea', 19.41, -155.28, 15001],
    ['Adak, east of 180°', 51.8, -176.7, 2016],
    ['Attu, west of 180°', 52.9, 173, 2016],
    ['San Juan', 18.4, -66.06, 72127],
    ['Manitoba', 55, -100, NO_COUNTY],
    ['the open Pacific', 35, -130, NO_COUNTY],
  ])('%s', (_, latitude, longitude, geoid) => expect(locator.locate(latitude, longitude)).toBe(geoid));

  test('a point just off a boundary snaps to it, and one further out does not', async () => {
    const snapping = new CountyLocator({
      ...(await parseBoundaries(geoJson({ GEOID: '31001' }), 'a')),
      snapKm: 1,
    });
    expect([41.008, 41.01].map((latitude) => snapping.locate(latitude, -99.5))).toEqual([31001, NO_COUNTY]);
  });

  test('the grid agrees with testing every polygon', () => {
    const kentucky = boundaries.shapes.filter(({ state }) => state === 'KY');
    const degrees = (min, max) => fc.integer({ min: min * 1e5, max: max * 1e5 }).map((value) => value / 1e5);
    fc.assert(
      fc.property(degrees(37, 38), degrees(-86, -84), (latitude, longitude) => {
        const inside = kentucky.find(({ polygons }) =>
          booleanPointInPolygon([longitude, latitude], { type: 'MultiPolygon', coordinates: polygons }),
        );
        fc.pre(inside !== undefined);
        expect(locator.locate(latitude, longitude)).toBe(Number(inside.geoid));
      }),
      { numRuns: 500 },
    );
  });
});

describe('finding a county by name', () => {
  test.each([
    ['riverside county', '06065'],
    ['6065', '06065'],
    ['Washington, Oregon', '41067'],
    ['Dona Ana', '35013'],
    ['Saint Louis city', '29510'],
    ['Baltimore County', '24005'],
    ['Carson City', '32510'],
  ])('%s', (typed, geoid) => expect(directory.find(typed).geoid).toBe(geoid));

  test('a name that is not unique lists the candidates, and a state settles it', () => {
    expect(() => directory.find('Orange')).toThrow(
      /8 counties are named "Orange"[^]*06059 {2}Orange, CA[^]*12095 {2}Orange, FL/,
    );
    expect(directory.find('Orange', findState('florida')).geoid).toBe('12095');
  });
});

describe('a zipped shapefile of boundaries', () => {
  const partsOf = (shapes) =>
    shapefile(
      [{ name: 'GEOID', decimals: 2 }, { name: 'NAME' }],
      shapes.map(({ geoid, name, polygons }) => ({ polygons, values: [Number(geoid), name] })),
    );
  const zipOf = ({ shp, dbf }) => Buffer.from(zipSync({ 'us/counties.shp': shp, 'us/counties.dbf': dbf }));

  test('keeps the id that earlier releases gave it through the shapefile package', async () => {
    const parts = partsOf(boundaries.shapes.filter(({ polygons }) => wind(polygons, 'clockwise').length > 0));
    const earlier = await read(parts.shp, parts.dbf, { encoding: 'utf-8' });
    const [zipped, expected] = [
      await parseBoundaries(zipOf(parts), 'a'),
      await parseBoundaries(Buffer.from(JSON.stringify(earlier)), 'b'),
    ];
    expect(zipped.shapes.filter(({ polygons }) => polygons.some((rings) => rings.length > 1))).not.toEqual(
      [],
    );
    expect(zipped.id).toBe(expected.id);
    expect(zipped.shapes.find(({ geoid }) => geoid === '35013').name).toBe('Doña Ana');
  });

  test('is refused if it is cut short, and any other damage ends in boundaries or a clear error', async () => {
    const parts = partsOf(boundaries.shapes.slice(0, 2));
    const cut = zipOf({ ...parts, shp: parts.shp.subarray(0, -16) });
    await expect(parseBoundaries(cut, 'f')).rejects.toThrow(/counties.shp is truncated/);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 100, max: 200 }), fc.nat(255), async (at, byte) => {
        const shp = Buffer.from(parts.shp).fill(byte, at, at + 1);
        const outcome = await parseBoundaries(zipOf({ ...parts, shp }), 'f').catch((error) => error);
        expect(outcome instanceof EmberlineError || outcome.shapes.length === 2).toBe(true);
      }),
    );
  });
});

describe('a file of boundaries', () => {
  test('is the same whether gzipped or not, and gets back a lost leading zero', async () => {
    const file = geoJson({ geoid: 6065, NAME: 'Riverside County' });
    const [plain, zipped] = [await parseBoundaries(file, 'a'), await parseBoundaries(gzipSync(file), 'b')];
    expect(plain.shapes).toMatchObject([{ geoid: '06065', name: 'Riverside', state: 'CA' }]);
    expect(zipped.id).toBe(plain.id);
  });

  test.each([
    [geoJson({ NAME: 'x' }), /feature 1 has no five-digit GEOID/],
    [geoJson({ GEOID: '31001' }, square(5e5)), /not in degrees/],
    [Buffer.from('a,b\n1,2'), /neither GeoJSON nor a zipped shapefile/],
  ])('names what is wrong with it (%#)', (file, message) =>
    expect(parseBoundaries(file, 'f')).rejects.toThrow(message),
  );

  test('is refused past the limit on vertices', () =>
    expect(parseBoundaries(geoJson({ GEOID: '31001' }), 'f', 4)).rejects.toThrow(/limit of 4 vertices/));

  test('any damage ends in boundaries or a clear error', () => {
    const file = geoJson({ GEOID: '31001' });
    return fc.assert(
      fc.asyncProperty(fc.nat(file.length), fc.uint8Array({ maxLength: 3 }), async (at, bytes) => {
        const damaged = Buffer.concat([file.subarray(0, at), bytes, file.subarray(at + 2)]);
        const outcome = await parseBoundaries(damaged, 'f').catch((error) => error);
        expect(outcome instanceof EmberlineError || outcome.shapes.length === 1).toBe(true);
      }),
    );
  });
});
