import { expect, test } from 'vitest';
import { AGES, INK } from '../../../web/colours.js';
import { MARK_STYLES } from '../../../web/map/overlay.js';
import { line } from '../../support/rows.js';
import { eventually, figures, listening, pixelsOf, section, shows } from '../browser.js';
import { RUN, listing } from '../season.js';

const at = (time) => Date.parse(`2026-07-${time}Z`);
const rowsOf = (page, name) => section(page, name).getByRole('listitem').allInnerTexts();
const headline = (page) => page.locator('.headline').innerText();

/** A second fire, which runs west until it meets RUN. */
const NEIGHBOUR = ['04T09:00', '05T09:00', '05T20:00', '06T20:00'].flatMap((time, pass) =>
  Array.from({ length: 6 }, (_, column) =>
    line(4, {
      at: `2026-07-${time}Z`,
      latitude: 44.82,
      longitude: -120.075 - 0.005 * (6 * pass + column),
      frp_mw: 100,
    }),
  ).flat(),
);
const PAIR = [
  listing({ complex: 'HIGH DESERT COMPLEX' }),
  listing({
    id: 'lesser',
    name: 'SAGE',
    complex: 'HIGH DESERT COMPLEX',
    latitude: 44.825,
    longitude: -120.075,
    acres: 1200,
    containment: 60,
  }),
];

async function withListings(batches, ...listings) {
  const service = await listening(batches);
  for (const incident of listings) await service.runtime.publish({ incidents: [incident] });
  return service;
}

export function wildfires(open) {
  test('joined wildfires are drawn together, and each link and embed shows the one that it names', async () => {
    const { url, get } = await withListings([[...RUN, ...NEIGHBOUR]], ...PAIR);
    const [{ id: fireId }, ...otherFires] = (await get('/v1/fires')).features;
    expect(otherFires).toEqual([]);
    const whole = `${(await get('/v1/wildfires/lesser')).properties.together.size_acres.toLocaleString('en-US')} acres`;

    const page = await open(`${url}/embed#/incidents/lesser`);
    expect(await headline(page)).toMatch(/^Sage Fire\s[^]*Joined with the Juniper Flat Fire/);
    expect(await figures(page)).toEqual(['1,200 acres', '60%', whole, '4 h ago']);
    await eventually(() => page.locator('.pin').allInnerTexts()).toEqual(['Sage Fire', 'Juniper Flat Fire']);
    for (const colour of [INK.accent, MARK_STYLES.joined.colour])
      await eventually(() => pixelsOf(page, colour)).toBeGreaterThan(10);

    await page.goto(`${url}/#/fires/${fireId}`);
    await shows(page, 'Juniper Flat Fire');
    expect(page.url()).toContain('/#/wildfires/made-up-1');
    expect(await rowsOf(page, 'Joined with')).toEqual([
      expect.stringMatching(/Sage Fire.*\s+1,200 acres · 60% contained/),
    ]);
    await page.getByRole('button', { name: 'Copy embed code' }).click();
    expect(await page.locator('.copy pre').innerText()).toContain(`"${url}/embed#/wildfires/made-up-1"`);
  });

  test('a complex is found by name and shows its fires, but is in no list beside them', async () => {
    const complex = listing({
      id: 'whole',
      type: 'CX',
      name: 'HIGH DESERT COMPLEX',
      latitude: 45,
      acres: 7743,
    });
    const { url } = await withListings([[...RUN, ...NEIGHBOUR]], ...PAIR, complex);
    const page = await open(url);
    await eventually(() => rowsOf(page, 'What matters now')).toHaveLength(2);
    await page.getByRole('combobox').fill('high desert');
    await page.getByRole('option', { name: 'High Desert Complex' }).click();
    await shows(page, 'High Desert Complex');
    expect(await page.getByRole('main').innerText()).not.toMatch(/no heat/i);
    await eventually(() => pixelsOf(page, AGES[0].colour)).toBeGreaterThan(20);
    await section(page, 'Its fires').getByRole('link').nth(1).click();
    await shows(page, 'Sage Fire');
    await section(page, 'In short').getByRole('link', { name: 'High Desert Complex' }).waitFor();
  });

  test('an incident without heat shows the fires around it', async () => {
    const hidden = listing({
      id: 'hidden',
      name: 'DRY HOLLOW',
      latitude: 44.95,
      longitude: -120.05,
      acres: 40,
    });
    const { url } = await withListings([RUN], listing(), hidden);
    const page = await open(`${url}/#/wildfires/hidden`);
    expect(await headline(page)).toContain('No heat seen');
    expect(await rowsOf(page, 'Fires around it')).toEqual([
      expect.stringMatching(/Juniper Flat Fire\s+\d\.\d miles southwest/),
    ]);
    await eventually(() => pixelsOf(page, AGES[0].colour)).toBeGreaterThan(20);
  });

  test('a wildfire that was renamed and corrected says what was known when, and is found by its former name', async () => {
    let now = at('06T21:00');
    const { url, runtime } = await listening([RUN], { clock: () => now });
    await runtime.publish({
      incidents: [listing({ name: 'TYPO', latitude: 43, acres: 19_000, seen_at: now })],
    });
    now = at('07T00:00');
    await runtime.publish({ incidents: [listing({ latitude: 43, acres: 1900, seen_at: now })] });
    const page = await open(url);
    await page.getByRole('combobox').fill('the Typo Fire');
    await page.getByRole('option', { name: /Juniper Flat Fire, OR formerly Typo Fire/ }).click();
    await shows(page, 'Juniper Flat Fire');
    expect(await headline(page)).toContain('Formerly the Typo Fire');
    expect(await section(page, 'What was known when').locator('dd').allInnerTexts()).toEqual([
      '1,900 acres · 15% contained',
      'Typo Fire · 19,000 acres · 15% contained',
    ]);
    await eventually(async () => (await rowsOf(page, 'Its alerts'))[0]).toMatch(
      /1,900 acres[^]*Corrected[^]*much smaller/,
    );
  });

  test('lists put what burns uncontained first, and show containment and doubt in every order', async () => {
    const { url } = await withListings(
      [RUN],
      listing({ acres: 900, containment: 90 }),
      listing({ id: 'old', name: 'ASH', latitude: 43, acres: 15_000, containment: 100 }),
      listing({ id: 'typo', name: 'ELM', latitude: 42.5, acres: 1_000_000, containment: null }),
    );
    const page = await open(url);
    const [typo, small, old] = [
      /Elm Fire[^]*1,000,000 acres, in doubt · containment not given/,
      /Juniper Flat Fire[^]*90% contained/,
      /Ash Fire[^]*15,000 acres · 100% contained/,
    ].map((words) => expect.stringMatching(words));
    await eventually(() => rowsOf(page, 'What matters now')).toEqual([typo, small, old]);
    await page.getByRole('button', { name: 'Largest' }).click();
    await eventually(() => rowsOf(page, 'Largest fires')).toEqual([typo, old, small]);
    await page.goto(`${url}/#/wildfires/typo`);
    await section(page, 'In short').getByText('Its listed size is in doubt').waitFor();
    expect(await headline(page)).toContain('Official size, in doubt');
  });
}
