// No view may say that there is no fire unless that is known. A new view is one more line of VIEWS.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../lib/support/package.js';
import { row } from '../../support/rows.js';
import { eventually, figures, followFeed, intercept, listening, section, shows } from '../browser.js';
import { LISTINGS, RUN } from '../season.js';

/** `path` has a fire and an alert in RUN, which `shows` proves. `quiet` is such a view of a place where nothing burned. */
const VIEWS = [
  { path: '/#/', shows: 'Juniper Flat Fire' },
  { path: '/#/states/OR', shows: 'Juniper Flat Fire', quiet: '/#/states/NV' },
  { path: '/#/counties/41069', shows: 'Juniper Flat Fire', quiet: '/#/counties/32023' },
  { path: '/#/near/Fossil,OR', shows: 'Juniper Flat Fire', quiet: '/#/near/Tonopah,NV' },
  { path: '/#/wildfires/made-up-1', shows: 'Why it alerted' },
  { path: '/#/wildfires/made-up-2', shows: 'Dry Hollow Fire' },
  { path: '/embed#/counties/41069', shows: '14,400 MW', quiet: '/embed#/counties/32023' },
  { path: '/embed#/wildfires/made-up-1', shows: '6,543 acres' },
];

const DENIAL =
  /None (was seen|of the fires).*|No (fire|alert|polar satellite|place)\b.*|There is no \w+ ".*/g;
const REFUSALS = /Failed to load resource/;

const denialsOn = async (page) => [
  ...((await page.getByRole('main').innerText()).match(DENIAL) ?? []),
  ...(await figures(page)).filter((figure) => /^0( MW)?$/.test(figure)),
];
const told = (page, state) => page.locator(`main [data-state=${state}]`);

const burning = () => listening([RUN], { incidents: LISTINGS });

/** By way of another view, so that nothing of the last visit is left. */
async function visit(page, url) {
  await page.goto(url.replace(/#.*/, '#/elsewhere'));
  await shows(page, 'Not found');
  await page.goto(url);
}

export function knowing(open) {
  test.each(VIEWS)('$path denies no fire while any of its requests hangs or fails', async (view) => {
    const url = (await burning()).url + view.path;
    const page = await open(url, { expected: REFUSALS });
    const network = await intercept(page);
    await visit(page, url);
    await page.getByRole('main').getByText(view.shows).first().waitFor();
    await network.quiet();
    expect(await denialsOn(page)).toEqual([]);
    expect(await page.locator('main [data-state]').count()).toBe(0);

    const routes = [...network.asked].filter((path) => !/status|sources|stream|assets/.test(path));
    expect(routes).not.toEqual([]);
    for (const route of routes) {
      const held = network.hold(({ pathname }) => pathname === route);
      await visit(page, url);
      await held.reached();
      expect(await denialsOn(page), `${route} hangs`).toEqual([]);
      await held.fail();
      expect(await denialsOn(page), `${route} fails`).toEqual([]);
      // An embed has no lists, whose answers it need not account for.
      if (!view.path.startsWith('/embed') || !/alerts|months|coverage/.test(route))
        await eventually(() => told(page, 'failed').count(), `${route} fails`).toBeGreaterThan(0);
    }
  });

  test('no view denies a fire for days without data, or when nothing at all is stored', async () => {
    const [stale, bare] = [await burning(), await listening()];
    const page = await open(stale.url, { origins: [bare.url] });
    const network = await intercept(page);
    const places = VIEWS.filter(({ path }) => !/wildfires/.test(path));
    for (const url of [
      ...places.map(({ path, quiet }) => `${stale.url}${quiet ?? path}?from=2026-03-01&to=2026-03-09`),
      ...places.map(({ path }) => bare.url + path),
    ]) {
      await page.goto(url);
      await network.quiet();
      await told(page, 'no-data').or(page.getByText('No detections yet')).first().waitFor();
      // The log of alerts is the service's own, so it is known to be empty.
      const denials = (await denialsOn(page)).filter((text) => text !== 'No alert has been raised.');
      expect(denials, url).toEqual([]);
    }
  });

  test('a quiet place is called quiet on covered days with live feeds, and no longer once either is in doubt', async () => {
    const towns = JSON.parse(readFileSync(packagePath('dist', 'page', 'towns.json'), 'utf8'));
    const largest = new Map(towns.toReversed().map((town) => [town[1], town]));
    largest.delete('NV');
    const nationwide = [...largest.values()].map(([, , longitude, latitude]) => row({ longitude, latitude }));
    const { url, runtime } = await listening([nationwide]);
    await followFeed(runtime);
    const page = await open(url, { expected: REFUSALS });
    for (const { quiet } of VIEWS.filter(({ quiet }) => quiet)) {
      await visit(page, url + quiet);
      await eventually(() => figures(page), quiet).toContain('0');
      await eventually(() => page.locator('.map-doubt').innerText()).toBe('');
    }

    await page.goto(`${url}/#/states/NV?from=2026-07-04&to=2026-07-06`);
    await section(page, 'Fires').getByText('only 1 of these 3 days').waitFor();
    expect(await figures(page)).toEqual(['No data', 'No data', 'No data']);

    await page.goto(`${url}/#/near/Tonopah,NV`);
    await page.getByText('No fire has been seen or listed within 30 miles').waitFor();
    const network = await intercept(page);
    const held = network.hold(({ pathname }) => pathname === '/v1/wildfires');
    await refresh(page);
    await held.fail();
    await eventually(() => figures(page)).toEqual(['Unknown']);
    await followFeed(runtime, { error: 'No answer' });
    await refresh(page);
    await told(page, 'no-data').getByText('Data from 1 source is missing').first().waitFor();
    expect(await denialsOn(page)).toEqual([]);
  });

  test('a new reach or period never shows the answer to the old one, nor saves it as a picture', async () => {
    const { url, runtime } = await burning();
    await followFeed(runtime);
    const page = await open(`${url}/#/near/Fossil,OR?km=8`);
    await page.getByText('No fire has been seen or listed within 5 miles').waitFor();
    const network = await intercept(page);
    let held = network.hold(({ pathname }) => pathname === '/v1/wildfires');
    await page.getByRole('link', { name: '60 miles' }).click();
    await held.reached();
    expect([await figures(page), await denialsOn(page)]).toEqual([['…'], []]);
    await held.release();
    await eventually(() => figures(page)).toContain('2');

    await page.goto(url + '/#/');
    await eventually(() => figures(page)).toEqual(['14,400 MW', '144', '2']);
    held = network.hold(({ pathname }) => pathname === '/v1/counties');
    await page.getByRole('link', { name: 'Day', exact: true }).click();
    await held.reached();
    expect(await figures(page)).toEqual(['…', '…', '1']);
    await page.locator('summary', { hasText: 'Download' }).click();
    expect(await page.getByRole('button', { name: 'This map' }).isDisabled()).toBe(true);
    await held.release();
    await eventually(() => figures(page)).toEqual(['4,800 MW', '48', '1']);
  });

  test('a request that hangs is given up, and what the page needs first is asked for again', async () => {
    const { url } = await burning();
    const page = await open('about:blank', { isOwn: false, origins: [url], expected: REFUSALS });
    await page.clock.install();
    const network = await intercept(page);
    for (const file of ['status', 'boundaries', 'settings.json', 'towns.json']) {
      const held = network.hold(({ pathname }) => pathname.endsWith(file));
      await page.goto(`${url}/?${file}#/near/Fossil,OR`);
      await held.reached();
      expect(await page.getByRole('main').innerText()).toMatch(/^Loading/);
      await page.clock.fastForward(61_000);
      await told(page, 'failed').waitFor();
      await held.release();
      await refresh(page);
      await shows(page, 'Near Fossil');
    }
  });

  test('/docs lists the routes, and says so when their description does not come', async () => {
    const { url } = await listening();
    const page = await open(`${url}/docs`, { isOwn: false, expected: /./ });
    await page.getByText('Wildfires as GeoJSON').waitFor();
    const held = (await intercept(page)).hold(({ pathname }) => pathname.endsWith('/json'));
    await page.reload();
    await held.reached();
    await page.locator('.loading-container .loading').waitFor({ state: 'attached' });
    await held.fail();
    await page.getByText('Failed to load API definition').waitFor();
  });
}

/** As when the reader returns to the tab. */
const refresh = (page) => page.evaluate("document.dispatchEvent(new Event('visibilitychange'))");
