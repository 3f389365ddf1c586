import { parse } from 'yaml';
import { expect, test } from 'vitest';
import { parseWatchAreas } from '../../../services/notifier/index.js';
import { keysOf, storedWeather } from '../../../services/poller/weather/stored.js';
import { AGES, INK } from '../../../web/colours.js';
import { NOW } from '../../support/app.js';
import { directory } from '../../support/embedded.js';
import {
  download,
  eventually,
  figures,
  followFeed,
  listening,
  pixelsOf,
  section,
  shows,
} from '../browser.js';
import { LISTINGS, RUN } from '../season.js';
import { tileServer } from '../tiles.js';

/** The script of the national view in release 0.1.0. */
const RELEASED_SCRIPT_BYTES = 380_580;
const [FRESH, , OLD] = AGES.map(({ colour }) => colour);

const scriptBytes = (page) =>
  page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .reduce((sum, { name, decodedBodySize }) => sum + (name.endsWith('.js') ? decodedBodySize : 0), 0),
  );

async function withFire(settings = {}) {
  const service = await listening([RUN], { incidents: LISTINGS, ...settings });
  const [{ id }] = (await service.get('/v1/fires')).features;
  const hours = [
    { wind_kmh: 32, gust_kmh: 56, wind_from_degrees: 180, humidity_percent: 9, temperature_c: 35 },
  ];
  const flags = [{ event: 'Red Flag Warning', from: NOW, to: NOW + 3 * 3_600_000 }];
  await service.runtime.update((state) =>
    state.put(storedWeather, keysOf({ fire_id: id })[0], {
      forecast: { fetchedAt: NOW, from: NOW, hours },
      flags,
    }),
  );
  return { ...service, fireUrl: `${service.url}/#/wildfires/made-up-1` };
}

async function copied(page, what) {
  await page.getByRole('button', { name: `Copy ${what}` }).click();
  await page.locator('.copy', { hasText: what }).getByText('Copied.').waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export function close(open) {
  test("a town's name leads in two clicks to a fire by name, with its distance and its growth played back", async () => {
    const tiles = await tileServer();
    const { url } = await withFire({ basemap: `${tiles.origin}/style.json` });
    // Far from Oregon, and without WebGL: the tile server may not be asked for anything.
    const page = await open(url, { timezoneId: 'Europe/Rome' });
    expect(await scriptBytes(page)).toBeLessThan(1.1 * RELEASED_SCRIPT_BYTES);

    await page.getByRole('combobox').fill('Fossil');
    await page.getByRole('option', { name: 'Fossil, OR' }).click();
    await shows(page, 'Near Fossil, OR');
    const nearby = section(page, 'What is burning nearby').getByRole('listitem');
    expect(await nearby.allInnerTexts()).toEqual([
      expect.stringMatching(
        /Juniper Flat Fire\s+8\.\d miles south\s+6,543 acres · 15% contained\s+\+[\d,]+ acres in 24 h · seen 4 h ago\s+Its latest growth was this way/,
      ),
      expect.stringMatching(
        /Dry Hollow Fire\s+18 miles east\s+40 acres · containment not given\s+No heat seen/,
      ),
    ]);

    expect(await section(page, 'May fire reach it within a day?').innerText()).toMatch(
      /Not known\. This is not live.*no evacuation map/s,
    );

    await nearby.first().click();
    await page.getByRole('button', { name: 'Pause' }).waitFor();
    expect(await page.locator('.headline').innerText()).toMatch(
      /Juniper Flat Fire[^]*Last seen Jul 6, 2026, 1:00\sPM PDT[^]*Official size/,
    );
    expect(await figures(page)).toEqual(['6,543 acres', '15%', '4 h ago']);
    await eventually(() => section(page, 'In short').innerText()).toMatch(
      /8\.\d miles south of Fossil[^]*to the north, toward Fossil/,
    );

    expect(await section(page, 'Weather at the fire').innerText()).toMatch(
      /Red Flag Warning until Jul 6, 2026, 8:00\sPM PDT\s+Wind\s+20 mph from the south, gusts to 35 mph/,
    );

    const slider = page.getByRole('slider');
    await slider.press('Home');
    await eventually(() => slider.getAttribute('aria-valuetext')).toMatch(/^Jul 4, 2026, 2:00\sAM PDT$/);
    await eventually(() => pixelsOf(page, OLD)).toBe(0);
    await eventually(() => pixelsOf(page, FRESH)).toBeGreaterThan(100);
    await slider.press('End');
    await eventually(() => pixelsOf(page, OLD)).toBeGreaterThan(100);
    expect(tiles.paths).toEqual([]);
  });

  test("the browser's location is a place, whose feed and watch area can be copied and used", async () => {
    const { url, app, runtime } = await withFire();
    await followFeed(runtime);
    const geolocation = { latitude: 44.05812, longitude: -121.31531 };
    const page = await open(url, {
      geolocation,
      permissions: ['geolocation', 'clipboard-read', 'clipboard-write'],
    });
    await page.getByRole('combobox').click();
    await page.getByRole('option', { name: 'Use my location' }).click();
    await shows(page, 'Near 44.058° N, 121.315° W');
    await page.getByText('No fire has been seen or listed within 30 miles of this place').waitFor();
    await page.getByRole('link', { name: '5 miles', exact: true }).click();
    await page.getByText('listed within 5 miles').waitFor();

    const feed = await copied(page, 'Atom link');
    expect(feed).toBe(`${url}/v1/alerts.atom?near=44.058%2C-121.315&within_km=8`);
    expect((await app.inject(feed)).body).toContain('<feed');
    const config = parse(await copied(page, 'watch area'))['watch-areas'];
    expect(await parseWatchAreas(config, directory)).toMatchObject([{ name: 'Near 44.058° N, 121.315° W' }]);

    await page.goto(`${url}/#/near/49.9,-119.5`);
    await page.getByText('is in no US county').waitFor();
    await page.getByRole('combobox').fill('dry hollow fire');
    await page.getByRole('option', { name: 'Dry Hollow Fire, OR' }).click();
    await shows(page, 'Dry Hollow Fire');
    expect(page.url()).toBe(`${url}/#/wildfires/made-up-2`);
  });

  test('a basemap comes from the configured server alone, and the drawing stays if that fails', async () => {
    const tiles = await tileServer();
    const options = { hasWebGl: true, origins: [tiles.origin], viewport: { width: 700, height: 600 } };
    const { fireUrl } = await withFire({ basemap: `${tiles.origin}/style.json` });
    const page = await open(fireUrl, options);
    await page.getByText('Made-up tiles').waitFor();
    expect(tiles.paths).toContainEqual(expect.stringMatching(/^\/tiles\/\d+\/\d+\/\d+\.png$/));
    expect(await page.getByRole('application').count()).toBe(0);
    expect((await download(page, 'This map')).bytes.readUInt32BE(16)).toBe(2400);
    await page.close();

    const broken = await withFire({ basemap: `${tiles.origin}/down/{z}/{x}/{y}.png` });
    const plain = await open(broken.fireUrl, { ...options, expected: /503/ });
    await plain.getByText('The basemap could not be loaded.').waitFor();
    await eventually(() => pixelsOf(plain, FRESH)).toBeGreaterThan(20);
  });

  test('a viewer can switch between basemaps, also after one has failed', async () => {
    const { origin } = await tileServer();
    const { fireUrl } = await withFire({ basemap: `${origin}/style.json` });
    const viewport = { width: 700, height: 600 };
    const page = await open('about:blank', {
      hasWebGl: true,
      origins: [origin, new URL(fireUrl).origin],
      viewport,
      isOwn: false,
      expected: /503/,
    });
    // Only the public basemaps are several, so local ones stand in for them.
    const basemaps = Object.entries({ Streets: 'tiles', Terrain: 'down', Imagery: 'tiles' }).map(
      ([name, folder]) => ({ name, url: `${origin}/${folder}/{z}/{x}/{y}.png`, credit: `${name} by us` }),
    );
    await page.route('**/settings.json', async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), basemaps } }),
    );
    await page.goto(fireUrl);
    await page.getByText('Streets by us').waitFor();
    await page.getByRole('button', { name: 'Terrain' }).click();
    await page.getByText('The basemap could not be loaded.').waitFor();
    await page.getByRole('button', { name: 'Imagery' }).click();
    await page.getByText('Imagery by us').waitFor();
    await eventually(() => page.getByRole('application').count()).toBe(0);
  });

  test('watch areas are drawn only for one who gives the token', async () => {
    const watchAreas = { Secret: { radius: { latitude: 44.83, longitude: -120.2, km: 2 } } };
    const { fireUrl } = await withFire({ watchAreas, token: 'the-right-token' });
    const page = await open(fireUrl, { expected: /401/ });
    await page.getByRole('button', { name: 'Show on the map' }).click();
    const give = async (token) => {
      await page.getByLabel("The service's token").fill(token);
      await page.keyboard.press('Enter');
    };
    await give('wrong');
    await page.getByText('That is not the token.').waitFor();
    expect(await pixelsOf(page, INK.watched)).toBe(0);
    await give('the-right-token');
    await eventually(() => pixelsOf(page, INK.watched)).toBeGreaterThan(20);
  });
}
