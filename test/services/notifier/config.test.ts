import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadCommands } from '../../../dist/cli/program.js';
import { shippedBoundaries } from '../../../lib/formats/read/shipped-boundaries.js';
import { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { UsageError } from '../../../lib/support/errors.js';
import { redact } from '../../../lib/support/log.js';
import { packagePath } from '../../../lib/support/package.js';
import { readConfig, resolveSettings } from '../../../lib/support/settings/resolve.js';
import { parseSubscriptions, parseWatchAreas } from '../../../services/notifier/index.js';
import { MAX_FILE_MIB, MAX_VERTICES } from '../../../services/notifier/areas/places.js';
import { deliverySettings } from '../../../services/notifier/settings.js';
import { areasToTell } from '../../../services/notifier/areas/match.js';
import { scratch } from '../../support/cli.js';
import { SECRET, alertFor, directory, hook, subscriptionsOf } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const areaOf = (definition) => parseWatchAreas({ area: definition }, directory);
const tells = async (definition, fields = {}, following = []) =>
  areasToTell(await areaOf(definition), alertFor('a', 'large-fire', fields), following).length > 0;
const square = (x, y, half) =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
    [-1, -1],
  ].map(([i, j]) => [x + i * half, y + j * half]);
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const spot = { type: 'Feature', properties: {}, geometry: { type: 'Point', coordinates: [-117, 34] } };

describe('a watch area', async () => {
  test.each([
    [{}, true],
    [{ counties: 'Riverside County, CA' }, true],
    [{ counties: [6065] }, true],
    [{ counties: ['06071'] }, false],
    [{ states: ['or', 'California'] }, true],
    [{ states: ['OR'] }, false],
    [{ states: ['OR'], counties: ['Riverside'] }, true],
    [{ radius: { latitude: 34.8, longitude: -116.9, km: 112 } }, true],
    [{ radius: { latitude: 34.8, longitude: -116.9, km: 110 } }, false],
    [{ polygon: polygon(square(-117, 34, 1)) }, true],
    [{ polygon: polygon(square(-117, 34, 1).slice(1)) }, true],
    [{ polygon: polygon(square(-117, 34, 1), square(-117, 34, 0.5)) }, false],
    [
      { polygon: { type: 'MultiPolygon', coordinates: [[square(-100, 40, 1)], [square(-117, 34, 1)]] } },
      true,
    ],
    [{ polygon: polygon(square(-116, 34, 0.8)), 'within-km': 10 }, true],
    [{ polygon: polygon(square(-116, 34, 0.8)), 'within-km': 9 }, false],
    [{ places: { type: 'Point', coordinates: [-116.9, 33.84] } }, true],
    [{ places: { type: 'Point', coordinates: [-116.9, 33.85] } }, false],
    [{ places: { type: 'Point', coordinates: [-116.9, 33.85] }, 'within-km': 6 }, true],
    [{ threshold: 0.8 }, true],
    [{ threshold: 0.81 }, false],
  ])('%j takes a fire in Riverside with a chance of 0.8: %s', async (definition, expected) => {
    expect(await tells(definition)).toBe(expected);
  });

  test('takes a fire that has crossed into its county or state', async () => {
    const crossing = { geoids: ['06065', '41039'] };
    expect([await tells({ counties: 'Lane' }, crossing), await tells({ states: 'OR' }, crossing)]).toEqual([
      true,
      true,
    ]);
  });

  test('lets an alert without a probability pass any threshold', async () => {
    expect(await tells({ threshold: 1 }, { probability: null })).toBe(true);
  });

  test('follows its fire out of the area, unless follow-ups are off', async () => {
    expect(await tells({ states: ['OR'] }, { kind: 'growing' }, ['area'])).toBe(true);
    expect(await tells({ 'follow-ups': false }, { kind: 'growing' }, ['area'])).toBe(false);
    expect(await tells({ 'follow-ups': false }, { kind: 'growing' })).toBe(true);
  });

  test.each(['utf8', 'utf16le'])(
    'reads its polygon from a %s file with a byte order mark',
    async (encoding) => {
      const path = join(scratch(), 'area.geojson');
      const features = [null, polygon(square(-117, 34, 1))].map((geometry) => ({
        type: 'Feature',
        geometry,
      }));
      writeFileSync(path, `\uFEFF${JSON.stringify({ type: 'FeatureCollection', features })}`, encoding);
      expect(await tells({ polygon: path })).toBe(true);
    },
  );

  test('takes a polygon of 100,000 vertices, and names the limits past them', async () => {
    const circle = (length) => {
      const angles = Array.from({ length }, (_, n) => (2 * Math.PI * n) / length);
      return { polygon: polygon(angles.map((angle) => [Math.cos(angle) - 117, Math.sin(angle) + 34])) };
    };
    expect(await tells(circle(100_000))).toBe(true);
    await expect(areaOf(circle(MAX_VERTICES + 1))).rejects.toThrow('limit of 500000 vertices');
    const path = join(scratch(), 'huge.geojson');
    writeFileSync(path, '');
    truncateSync(path, MAX_FILE_MIB * 2 ** 20 + 1);
    await expect(areaOf({ polygon: path })).rejects.toThrow('limit of 64 MiB');
  });

  test.each([
    [{ county: 'Riverside' }, 'unknown key "county"'],
    [{ counties: null }, 'not empty'],
    [{ counties: [] }, 'must not be empty'],
    [{ counties: ['Nowhere'] }, 'no county "Nowhere"'],
    [{ counties: ['Riverside', 'CA'] }, 'in quotes'],
    [{ counties: ['Riverside', 'California'] }, 'in quotes: "Riverside, CA"'],
    [{ counties: 'Riverside, CA, Lane, OR' }, 'more than one county'],
    [{ states: ['ZZ'] }, 'no US state'],
    [{ threshold: 80 }, 'from 0 to 1'],
    [{ radius: { latitude: -117, longitude: 34, km: 5 } }, 'from -90 to 90'],
    [{ radius: { latitude: 34, longitude: 117, km: 5 } }, 'minus sign'],
    [{ polygon: polygon(square(34, -117, 1)) }, 'longitude, then latitude'],
    [{ polygon: polygon(square(500_000, 3_700_000, 100)) }, 'WGS 84'],
    [
      {
        polygon: polygon([
          [179, 51],
          [-179, 51],
          [-179, 52],
        ]),
      },
      '180th meridian',
    ],
    [{ polygon: { type: 'Point', coordinates: [-117, 34] } }, 'Polygon or MultiPolygon'],
    [{ polygon: 'no-such-file.geojson' }, 'cannot be read'],
    [{ places: { type: 'Topology' } }, 'GeoJSON geometry'],
    [{ places: { type: 'FeatureCollection', features: [spot, { ...spot, geometry: {} }] } }, 'feature 2'],
    [{ places: spot, 'name-property': 'circuit' }, 'no feature with the property'],
    [{ states: 'CA', 'within-km': 5 }, 'does not widen counties'],
    [{ 'new-fires': true, threshold: 0.5 }, 'no "threshold"'],
    [{ 'time-zone': 'Pacific' }, 'must name a time zone'],
    [{ digest: '7am' }, 'times of day'],
    [{ channels: ['pager'] }, 'does not define'],
  ])('%j is refused: %s', async (area, problem) => {
    const parse = () => subscriptionsOf({ watchAreas: { West: area } });
    await expect(parse()).rejects.toThrow(UsageError);
    await expect(parse()).rejects.toThrow(new RegExp(`^Watch area "West".*${problem}`, 's'));
  });
});

describe('a channel', async () => {
  const mail = { type: 'email', host: 'smtp.example.org', from: 'a@example.org', to: 'b@example.org' };

  test.each([
    [{ type: 'hunter2' }, 'one of webhook, slack, ntfy, email'],
    ['https://example.org/hunter2', 'key: value'],
    [{ type: 'slack', url: 'example.org/hunter2' }, 'http or https'],
    [{ type: 'slack', 'url:https://example.org/hunter2': null }, 'unknown key'],
    [{ type: 'slack', url: 'https://ops:hunter2%@example.org' }, '%25'],
    [{ type: 'slack', url: '${NO_SUCH_VARIABLE}' }, 'NO_SUCH_VARIABLE, which is not set'],
    [{ type: 'webhook', url: 'https://example.org/hunter2' }, '"secret" is missing'],
    [{ type: 'webhook', url: 'https://example.org', secret: 'hunter2' }, 'at least 16'],
    [{ type: 'ntfy', url: 'https://example.org/?hunter2' }, 'end in a topic'],
    [{ type: 'ntfy', url: 'https://example.org/a', token: 'hunter2\r\nX: y' }, 'one line'],
    [{ ...mail, host: 'smtp://ops:hunter2@example.org' }, 'without a scheme'],
    [{ ...mail, greeting: 'hunter2 and more' }, 'must be a host name'],
    [{ ...mail, password: 'hunter2' }, '"user" is missing'],
    [{ ...mail, user: 'ops', password: 123 }, 'in quotes'],
    [{ ...mail, to: 'a@example.org, b@example.org' }, 'one address an item'],
  ])('%j is refused without its values: %s', async (ops, problem) => {
    const parse = () => subscriptionsOf({ channels: { ops } });
    await expect(parse()).rejects.toThrow(problem);
    await expect(parse()).rejects.not.toThrow('hunter2');
  });

  test('has its secrets hidden from every log, also those from variables', async () => {
    vi.stubEnv('MAIL_PASSWORD', 'from the environment');
    const url = 'https://hooks.example.org/secret-path';
    await subscriptionsOf({
      channels: { a: hook({ url }), b: { ...mail, user: 'ops', password: '${MAIL_PASSWORD}' } },
    });
    expect(redact(`${url} ${SECRET} from the environment`)).toBe('[hidden] [hidden] [hidden]');
  });

  test('that no area names draws a warning', async () => {
    const warn = vi.fn();
    await subscriptionsOf({ channels: { mail }, watchAreas: { West: { states: 'CA' } } }, { warn });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('"mail", so it gets no alerts'));
  });
});

test('any value anywhere in the config ends in a working area or a usage error', async () => {
  const anything = fc.jsonValue({ maxDepth: 4 });
  const nested = (depth) =>
    depth === 0 ? fc.integer({ min: -200, max: 200 }) : fc.array(nested(depth - 1), { maxLength: 5 });
  const geometry = fc.record({
    type: fc.constantFrom(
      'Point',
      'MultiPoint',
      'LineString',
      'MultiLineString',
      'Polygon',
      'MultiPolygon',
      'Feature',
      'FeatureCollection',
    ),
    coordinates: fc.oneof(anything, nested(1), nested(2), nested(3), nested(4)),
  });
  const some = (keys, fixed = {}) =>
    fc
      .dictionary(fc.constantFrom(...keys), anything, { maxKeys: 2 })
      .map((values) => ({ ...fixed, ...values }));
  const area = fc.oneof(
    some(['counties', 'states', 'radius', 'threshold', 'channels', 'within-km', 'digest', 'time-zone']),
    fc.record({ places: geometry }),
    fc.record({ polygon: geometry }),
  );
  const channel = fc.oneof(
    some(['type', 'url', 'secret'], hook({ url: 'https://example.org' })),
    some(['host', 'port', 'tls', 'user', 'from', 'to'], { type: 'email', host: 'h', from: 'a@b', to: 'a@b' }),
  );
  const settings = fc.oneof(
    fc.record({ channels: anything, watchAreas: anything }),
    area.map((definition) => ({ watchAreas: { definition } })),
    channel.map((definition) => ({ channels: { definition } })),
  );
  const property = fc.asyncProperty(settings, async (given) => {
    try {
      await subscriptionsOf(given);
      areasToTell(await parseWatchAreas(given.watchAreas, directory), alertFor('a'), []);
    } catch (error) {
      expect(error).toBeInstanceOf(UsageError);
    }
  });
  await fc.assert(property, { numRuns: 1500 });
});

test('the example config is valid, and uses every channel that it defines', async () => {
  vi.stubEnv('DISPATCH_SECRET', SECRET);
  vi.stubEnv('SLACK_WEBHOOK_URL', 'https://slack.example.org/services/made-up');
  vi.stubEnv('NTFY_TOKEN', 'tk_madeup');
  vi.stubEnv('PAGERDUTY_ROUTING_KEY', 'made-up-key');
  vi.stubEnv('SMTP_PASSWORD', 'made-up password');
  const keys = (await loadCommands()).flatMap((command) => Object.keys(command.settings));
  const config = readConfig(packagePath('emberline.example.yaml'), keys);
  const settings = resolveSettings(deliverySettings, { flags: {}, env: {}, config });
  const subscriptions = await parseSubscriptions(
    settings,
    new CountyDirectory(shippedBoundaries().shapes),
    console,
  );
  expect(subscriptions.map(({ channel, areas }) => [channel.name, areas.map(({ name }) => name)])).toEqual([
    ['dispatch', ['Service territory', 'Power lines']],
    ['newsroom', ['Northwest']],
    ['phones', ['Inland Empire', 'Around Boulder']],
    ['on-call', ['Power lines']],
    ['duty-officer', ['Inland Empire', 'Oregon each morning']],
  ]);
});
