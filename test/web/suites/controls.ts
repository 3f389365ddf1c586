import { expect, test } from 'vitest';
import { firmsCsv, line, row } from '../../support/rows.js';
import { download, eventually, figures, intercept, listening, section, shows } from '../browser.js';
import { RUN, SEASON, listing } from '../season.js';

const NAMED = [
  listing({ id: 'a', name: 'CROSSWHITE', latitude: 44 }),
  listing({ id: 'b', name: '188', latitude: 43.5 }),
  listing({ id: 'c', name: 'BABYLON', latitude: 43, acres: 90_000 }),
];

const isNameSearch = ({ searchParams }) => searchParams.has('name');

export function controls(open) {
  test('search finds a fire however it is asked for, and denies a name only after it has looked', async () => {
    const { url } = await listening([RUN], { incidents: NAMED });
    const page = await open(url, { expected: /503/ });
    const [box, options] = [page.getByRole('combobox'), page.getByRole('option')];
    for (const [typed, title] of Object.entries({
      '188 Fire': '188 Fire, OR',
      'Crosswhite Oregon': 'Crosswhite Fire, OR',
      'the Crosswhite Fire': 'Crosswhite Fire, OR',
      'Fossil, OR 97830': '97830 Fossil, OR',
      Xyzzy: 'No place or stored fire has that name.',
      '?': 'No place or stored fire has that name.',
    })) {
      await box.fill(typed);
      await eventually(() => options.first().innerText()).toContain(title);
    }

    const network = await intercept(page);
    let held = network.hold(isNameSearch);
    await box.fill('Crosswhite');
    await held.fail();
    await eventually(() => options.allInnerTexts()).toEqual([expect.stringMatching(/^Could not load/)]);

    held = network.hold(isNameSearch);
    await box.fill('Babylon');
    await box.press('Enter');
    await held.reached();
    expect(await options.first().innerText()).toContain('Babylon, NY');
    await held.release();
    await shows(page, 'Babylon Fire');
  });

  test('typed dates enter the history once, when they are whole, and a year of two digits is of this century', async () => {
    const { url } = await listening(SEASON);
    const page = await open(url);
    const entries = await page.evaluate('history.length');
    await page.getByLabel('First day').focus();
    await page.keyboard.type('06102026');
    await page.getByLabel('Last day').focus();
    await page.keyboard.type('062026');
    expect(page.url()).toBe(`${url}/`);
    await page.keyboard.press('Enter');
    await eventually(() => figures(page)).toEqual(['300 MW', '1', '1']);
    expect(page.url()).toBe(`${url}/#/?from=2026-06-10&to=2026-06-20`);
    expect(await page.getByLabel('Last day').inputValue()).toBe('2026-06-20');

    await page.getByLabel('First day').focus();
    await page.keyboard.type('0101202');
    await page.getByRole('heading', { level: 1 }).click();
    await eventually(() => page.getByLabel('First day').inputValue()).toBe('2026-06-10');
    expect(await page.evaluate('history.length')).toBe(entries + 1);
  });

  test('Back finds a list as long and in the order that it was left, and a download keeps the focus', async () => {
    const { url } = await listening([
      Array.from({ length: 9 }, (_, index) => row({ latitude: 36 + index / 2, longitude: -118 })),
    ]);
    const page = await open(url);
    await page.getByRole('button', { name: 'Newest' }).click();
    await page.getByRole('button', { name: 'More fires' }).click();
    const fires = section(page, 'Newest fires').getByRole('link');
    await fires.nth(8).click();
    await shows(page, 'Fire in');
    await page.goBack();
    await eventually(() => fires.count()).toBe(9);

    for (const entry of ['County totals CSV', 'This map']) {
      await download(page, entry);
      expect(await page.locator(':focus').innerText()).toBe('Download');
    }
  });

  test('fires without a score are listed by the size that is shown, and the figures say that GOES is left out', async () => {
    const at = '2019-08-20T10:00Z';
    const discovered_at = Date.parse(at);
    const incidents = [listing({ discovered_at, seen_at: discovered_at + 3_600_000, acres: 900 })];
    const { url, post } = await listening([], { incidents });
    await post(firmsCsv([...line(12, { at }), row({ at, latitude: 44.8, longitude: -120.215 })]));
    const page = await open(url);
    await eventually(() => section(page, 'Largest fires').getByRole('link').allInnerTexts()).toEqual([
      expect.stringContaining('900 acres'),
      expect.stringContaining('Riverside'),
    ]);
    expect(await page.locator('.figures').innerText()).toContain('Detections, without GOES');
  });

  test('the small map of the state gives way where it would cover the fire', async () => {
    const { url, get } = await listening([RUN]);
    const [{ id }] = (await get('/v1/fires')).features;
    const page = await open(`${url}/embed#/fires/${id}`, { viewport: { width: 1000, height: 560 } });
    const isCornerCovered = () =>
      page.getByRole('application').evaluate((map) => {
        const copy = new OffscreenCanvas(map.width, map.height).getContext('2d', {
          willReadFrequently: true,
        });
        copy.drawImage(map, 0, 0);
        const [inside, outside] = [15, 5].map((px) =>
          copy.getImageData(map.width - px, px, 1, 1).data.join(),
        );
        return inside !== outside;
      });
    await eventually(isCornerCovered).toBe(true);
    await page.setViewportSize({ width: 340, height: 700 });
    await eventually(isCornerCovered).toBe(false);
  });
}
