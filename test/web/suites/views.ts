import { expect, test } from 'vitest';
import { BY_CHANCE, FIRE_COLOURS, INTENSITY_COLOURS } from '../../../web/colours.js';
import { intakeOf, line, row } from '../../support/rows.js';
import { download, eventually, figures, listening, pixelsOf, section, shows } from '../browser.js';
import { SEASON } from '../season.js';

const TOP_COLOUR = INTENSITY_COLOURS.at(-1);
const names = (chart) =>
  chart.locator('rect[aria-label]').evaluateAll((bars) => bars.map((bar) => bar.ariaLabel));

export function views(open) {
  test('the country opens on the last week, and any other period has a link', async () => {
    const { url, get } = await listening(SEASON);
    const page = await open(url);
    expect(await figures(page)).toEqual(['24,065 MW', '244', '5']);
    expect(await page.locator('.headline').innerText()).toMatch(/Jun 30\s–\sJul 6, 2026 \(UTC\)/);
    expect(await section(page, 'What matters now').getByRole('link').first().innerText()).toContain(
      'Riverside County, CA',
    );
    await eventually(() => section(page, 'Latest alerts').innerText()).toMatch(
      /Riverside County, CA[^]*Not for protecting life[^]*NASA FIRMS/,
    );
    const [{ properties: likeliest }] = (await get('/v1/wildfires')).features;
    await eventually(() => pixelsOf(page, TOP_COLOUR)).toBeGreaterThan(100);
    expect(await pixelsOf(page, FIRE_COLOURS[BY_CHANCE.classOf(likeliest)])).toBeGreaterThan(5);

    await page.getByRole('link', { name: 'All', exact: true }).click();
    await eventually(() => figures(page)).toEqual(['25,065 MW', '246', '7']);
    await page.getByLabel('Last day').fill('2026-06-30');
    await eventually(() => figures(page)).toEqual(['1,000 MW', '2', '2']);
    expect(page.url()).toBe(`${url}/#/?from=2025-08-10&to=2026-06-30`);
    await eventually(() => pixelsOf(page, TOP_COLOUR)).toBe(0);

    await page.getByLabel('First day').fill('2026-07-02');
    await page.getByText('The first day is after the last.').waitFor();
    await page.goBack();
    await eventually(() => figures(page)).toEqual(['25,065 MW', '246', '7']);
  });

  test("a state's bars lead to a county's months, and its list to a fire and the reasons for its alert", async () => {
    const { url, get } = await listening(SEASON);
    const page = await open(`${url}/#/states/CA?days=30`);
    await eventually(() => names(section(page, 'Counties, ranked'))).toEqual(['Riverside', 'Kern']);
    const csv = await download(page, 'County totals CSV');
    expect(String(csv.bytes)).toMatch(/Riverside.*24300/);
    expect(String(csv.bytes)).toContain('suspect_intensity,static_intensity,first_day,last_day,filters');
    expect(String(csv.bytes)).not.toContain('Hawaii');

    await page.locator('rect[aria-label=Riverside]').click();
    await shows(page, 'Riverside County, CA');
    expect(page.url()).toBe(`${url}/#/counties/06065?days=30`);
    expect(await figures(page)).toEqual(['24,300 MW', '241', '2']);
    await eventually(() => section(page, 'Month by month').locator('svg text').allTextContents()).toEqual(
      expect.arrayContaining(['2025', '2026']),
    );
    await section(page, 'Month by month').getByText('no data is stored').waitFor();
    await section(page, 'Is Jul 2026 unusual here?')
      .getByText((await get('/v1/unusual?county=06065')).summary)
      .waitFor();
    expect(String((await download(page, 'Monthly totals')).bytes)).toMatch(/2025-08.*700/);

    await section(page, 'What matters now').getByRole('link').first().click();
    await shows(page, 'Fire in Riverside County, CA');
    const alert = (await get('/v1/alerts?kind=large-fire'))[0];
    expect(await section(page, 'Why it alerted').getByRole('listitem').allInnerTexts()).toEqual(
      alert.reasons,
    );
    await eventually(() => section(page, 'Growth and power').locator('circle').count()).toBe(3);
    expect(String((await download(page, 'Its passes')).bytes)).toMatch(
      /^time,satellite,frp_mw,area_km2\n2026-07-06T09:00:00Z,NOAA-20,4000,/,
    );
    const picture = await download(page, 'This map');
    expect(picture.name).toBe(`emberline_fire_${alert.fire_id}.png`);
    expect(picture.bytes.readUInt32BE(16)).toBe(2400);
  });

  test('a click on the map opens the fire or the county under it', async () => {
    const { url, get } = await listening(SEASON);
    const page = await open(`${url}/#/counties/06029`);
    const map = page.getByRole('application');
    const { width, height } = await map.boundingBox();
    const west = { position: { x: width * 0.3, y: height * 0.45 } };
    await map.hover(west);
    expect(await page.locator('.tooltip').innerText()).toBe('Kern County, CA\n50 MW from 1 detection');

    await page.goto(url + (await get('/v1/alerts'))[0].link.replace(/^[^#]*/, '/'));
    await shows(page, 'Fire in Riverside');
    await map.hover();
    expect(await page.locator('.tooltip').innerText()).toMatch(
      /^Fire in Riverside County, CA\nabout [\d,]+ acres/,
    );
    await map.click({ position: { x: 20, y: height / 2 } });
    await page.waitForURL('**/#/counties/06065');
  });

  test('fires beyond 180°, in Hawaii and in Puerto Rico are on their maps, and a volcano is left out', async () => {
    const { url, get } = await listening([
      ...SEASON,
      [row({ latitude: 19.41, longitude: -155.28, frp_mw: 900 })],
    ]);
    const page = await open(url);
    for (const [state, power] of Object.entries({ AK: '7 MW', HI: '5 MW', PR: '3 MW' })) {
      await page.goto(`${url}/#/states/${state}`);
      await eventually(() => figures(page)).toEqual([power, ...(state === 'HI' ? ['2', '1'] : ['1', '1'])]);
      expect(await section(page, 'About these figures').innerText()).toContain(
        `${state === 'HI' ? 900 : 0} MW of static heat`,
      );
      await eventually(() => pixelsOf(page, INTENSITY_COLOURS[1])).toBeGreaterThan(50);
    }
    const [attu] = (await get('/v1/fires?state=AK')).features;
    await page.goto(`${url}/#/wildfires/${attu.id}`);
    await shows(page, 'Fire in Aleutians West, AK');
    expect(await section(page, 'The record').innerText()).toMatch(/172\.9\d+° E/);
    await page.getByRole('application').hover();
    expect(await page.locator('.tooltip').innerText()).toContain('Fire in Aleutians West');
  });

  test("a merged fire's link leads to the fire that took it in, and a wrong link says so", async () => {
    const { url, get, runtime } = await listening([
      [row({ at: '2026-07-05T10:00Z' }), row({ latitude: 33.86 })],
    ]);
    const [older, younger] = (await get('/v1/fires')).features.map(({ id }) => id).sort();
    await runtime.submit(intakeOf(line(40, { at: '2026-07-06T20:00Z' })));
    const page = await open(`${url}/#/fires/${younger}`, { expected: /404/ });
    expect(page.url()).toBe(`${url}/#/wildfires/${older}?formerly=${younger}`);
    for (const [path, words] of [
      ['fires/nothing', 'There is no wildfire "nothing".'],
      ['counties/CA', 'There is no county "CA".'],
      ['<img src=x>', 'This link leads to no view'],
    ]) {
      await page.goto(`${url}/#/${path}`);
      await page.getByText(words).waitFor();
    }
  });
}
