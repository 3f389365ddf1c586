import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { readConfig, resolveSettings } from '../../../lib/support/settings/resolve.js';
import { secret } from '../../../lib/support/settings/setting.js';
import { withVariables } from '../../../lib/support/settings/variables.js';
import { readPlaces } from '../../../services/notifier/areas/places.js';
import { parseWatchAreas } from '../../../services/notifier/index.js';
import { emberline, scratch } from '../../support/cli.js';
import { listCase, needs } from '../../support/needs.js';
import { SECRET, receiver } from './support.js';

afterEach(() => vi.unstubAllEnvs());

async function read(source) {
  const warnings = [];
  const places = await readPlaces(source, { isNamed: true, warn: (text) => warnings.push(text) });
  return { places, warnings };
}
const written = (name, text) => {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
};
const verticesOf = ({ coordinates, geometries }) =>
  geometries?.flatMap(verticesOf) ?? coordinates.flat(3).map((axis) => Number(axis.toFixed(3)));

describe('a file of places', () => {
  test.each([
    ['places-name-missed-a.geojson', 'Fern', []],
    ['places-not-geojson-a.zip', 'Fern Substation', []],
    ['places-table-a.csv', 'Fern Substation', []],
    ['places-projected-a.geojson', 'Fern Substation', []],
    ['places-empty-geometry-a.geojson', 'Fern Substation', ['no geometry for 1 of 2']],
  ])('%s holds %s', async (file, name, expected) => {
    const { places, warnings } = await read(listCase(file));
    expect(verticesOf(places.find((place) => place.name === name).geometry)).toEqual([-121.42, 39.72]);
    expect(warnings).toEqual(expected.map((words) => expect.stringContaining(words)));
  });

  test.each([
    ['Site Name;Site Lat;Site Long\nFern;39,72;-121,42\n'],
    ['Our sites\n\nname,X,Y\nFern,121.42 W,39.72 N\n'],
    ['name,WKT\nFern,POINT Z (-121.42 39.72 0)\n'],
    ['{"features":[{"attributes":{"SUBNAME":"Fern"},"geometry":{"x":-121.42,"y":39.72}}]}'],
    [
      '<kml><Placemark><name>Fern</name><Point><coordinates>-121.42,39.72,0</coordinates></Point></Placemark></kml>',
    ],
  ])('%j is Fern', async (text) => {
    expect(await read(written('places', text))).toEqual({
      places: [{ name: 'Fern', geometry: { type: 'Point', coordinates: [-121.42, 39.72] } }],
      warnings: [],
    });
  });

  test('draws a warning if it is far from the US or has no names, and an error for a bad row', async () => {
    expect((await read(listCase('places-far-away-a.geojson'))).warnings[0]).toContain(
      'far from the US in 2 of 2',
    );
    expect((await read(written('a.csv', 'kv,lat,lon\n1,39,-121\n2,38,-120\n'))).warnings[0]).toContain(
      '"name-property"',
    );
    await expect(read(written('b.csv', 'name,lat,lon\na,39,-121\nb,north,-120\n'))).rejects.toThrow('line 3');
  });
});

describe('a layer that GDAL wrote', () => {
  needs(spawnSync('ogr2ogr', ['--version']).status === 0, 'GDAL is not installed');
  const ring = (half) =>
    [
      [-1, -1],
      [-1, 1],
      [1, 1],
      [1, -1],
      [-1, -1],
    ].map(([x, y]) => [x * half - 121, y * half + 39]);
  const shapes = [
    { type: 'MultiLineString', coordinates: [ring(0.5).slice(0, 3), ring(0.25).slice(1, 3)] },
    { type: 'Polygon', coordinates: [ring(0.5), ring(0.25).reverse()] },
  ];

  test.each([
    ['a.shp', ['-t_srs', 'EPSG:3310']],
    ['a.gpkg', ['-t_srs', 'EPSG:26910', '-dim', 'XYZ']],
    ['a.kml', ['-f', 'KML']],
    ['a.csv', ['-lco', 'GEOMETRY=AS_WKT']],
    ['a.json', ['-f', 'GeoJSON', '-t_srs', 'EPSG:3857']],
  ])('as %s keeps its lines, and its polygons with their holes', async (file, flags) => {
    for (const geometry of shapes) {
      const source = written(
        'in.geojson',
        JSON.stringify({ type: 'Feature', properties: { Name: 'Fern' }, geometry }),
      );
      execFileSync('ogr2ogr', [...flags, join(source, '..', file), source]);
      const { places } = await read(join(source, '..', file));
      expect(places.map(({ name }) => name)).toEqual(['Fern']);
      expect(verticesOf(places[0].geometry)).toEqual(verticesOf(geometry));
      if (geometry.type === 'Polygon')
        expect(
          places[0].geometry.coordinates.flat(places[0].geometry.type === 'Polygon' ? 0 : 1),
        ).toHaveLength(2);
    }
  });
});

describe('a config', () => {
  const directory = new CountyDirectory(shippedBoundaries().shapes);
  const areasOf = (file) =>
    parseWatchAreas(readConfig(listCase(file), ['watchAreas']).values.get('watchAreas'), directory);

  test('takes no for false, and merge keys', async () => {
    expect(await areasOf('yaml-yes-no-a.yaml')).toMatchObject([{ followUps: false }]);
    expect((await areasOf('yaml-merge-key-a.yaml'))[1]).toMatchObject({ states: ['06'], followUps: false });
  });

  test('does not take a state for a county in silence', async () => {
    await expect(areasOf('county-and-state-split-a.yaml')).rejects.toThrow('in quotes: "Larimer, CO"');
    const warn = vi.fn();
    await parseWatchAreas({ a: { counties: 'Oregon' } }, directory, { warn });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('a county of MO'));
  });

  test.each([
    ['/hooks/${HOOK_ID}/x', '/hooks/h42/x'],
    ['${UNSET:-plain}', 'plain'],
    ['$${HOOK_ID} $$HOOK_ID', '${HOOK_ID} $HOOK_ID'],
    ['pa$$word$A1 pa$SWORD %C3%A9%C3%A9', 'pa$$word$A1 pa$SWORD %C3%A9%C3%A9'],
  ])('reads %s as %s', (text, filled) => expect(withVariables(text, { HOOK_ID: 'h42' })).toBe(filled));

  test.each([
    '$HOOK_ID',
    '/a/$HOOK_ID/b',
    '%HOOK_ID%',
    '{{ HOOK_ID }}',
    '$(HOOK_ID)',
    '${env:HOOK_ID}',
    '${{ secrets.HOOK_ID }}',
  ])('refuses %s', (text) => expect(() => withVariables(text, {})).toThrow('Write ${HOOK_ID}'));

  test('fills in the variables of any setting', () => {
    const config = { path: 'a.yaml', values: new Map([['token', '${TOKEN}']]) };
    const resolve = (env) => resolveSettings({ token: secret('') }, { flags: {}, env, config });
    expect(resolve({ TOKEN: 'a made-up token' })).toEqual({ token: 'a made-up token' });
    expect(() => resolve({})).toThrow('TOKEN, which is not set');
  });

  test('sends to the address that its variable completes', async () => {
    const ops = await receiver();
    const channels = { ops: { type: 'webhook', url: `${ops.url}/\${HOOK_ID}`, secret: SECRET } };
    await emberline(['test-alert', '--channels', JSON.stringify(channels)], { env: { HOOK_ID: 'h42' } });
    expect(ops.requests.map(({ path }) => path)).toEqual([expect.stringMatching(/\/h42$/)]);
  });

  test('under another name, or in a misspelt variable, draws a warning', async () => {
    const cwd = scratch();
    copyFileSync(listCase('config-name-ignored-a.yml'), join(cwd, 'emberline.yml'));
    const { stderr } = await emberline(['test-alert'], { cwd, env: { EMBERLINE_WATCHAREAS: '{}' } });
    expect(stderr).toContain('emberline.yml is not read');
    expect(stderr).toContain('Call it EMBERLINE_WATCH_AREAS');
  });
});

test('points that all get one name are warned of', async () => {
  const table = 'District Name,School,lat,lon\nNorth,Fern,39.7,-121.4\nNorth,Moss,39.8,-121.5\n';
  expect((await read(written('schools.csv', table))).warnings).toEqual([
    expect.stringMatching(/all its points North.*School/),
  ]);
});
