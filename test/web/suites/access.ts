import axe from 'axe-core';
import { expect, test } from 'vitest';
import { PHONE, eventually, listening, shows } from '../browser.js';
import { LISTINGS, RUN, SEASON } from '../season.js';

export function access(open) {
  test('search, the map and the lists work by keyboard alone', async () => {
    const { url } = await listening(SEASON);
    const page = await open(url);
    const { keyboard } = page;
    await keyboard.press('/');
    await keyboard.type('kern ca');
    await page.getByRole('option', { name: 'Kern County, CA' }).waitFor();
    await keyboard.press('Enter');
    await shows(page, 'Kern County, CA');
    await eventually(() => page.locator(':focus').innerText()).toBe('Kern County, CA');

    await keyboard.press('Tab');
    for (const key of ['-', 'ArrowUp']) await keyboard.press(key);
    await eventually(() => page.locator('.tooltip').innerText()).toContain('Tulare County, CA');
    await keyboard.press('Enter');
    await shows(page, 'Tulare County, CA');

    await page.goBack();
    await shows(page, 'Kern County, CA');
    for (let presses = 0; presses < 12 && (await page.locator('.rows a:focus').count()) === 0; presses++)
      await keyboard.press('Tab');
    await keyboard.press('Enter');
    await shows(page, 'Fire in Kern County, CA');
  });

  test('every view fits a phone and passes the WCAG checks of axe, and two fingers zoom the map', async () => {
    const { url, get } = await listening([...SEASON, RUN], { incidents: LISTINGS });
    const [{ wildfire_id }] = await get('/v1/alerts?state=CA');
    const page = await open(url, PHONE);
    await page.evaluate(axe.source);
    const titles = {
      '': 'burning',
      'states/CA': 'California',
      'counties/06065': 'Riverside',
      [`wildfires/${wildfire_id}`]: 'Fire in',
      'wildfires/made-up-2': 'Dry Hollow',
      'near/Fossil,OR': 'Near Fossil',
    };
    for (const [path, title] of Object.entries(titles)) {
      await page.goto(`${url}/#/${path}`);
      await shows(page, title);
      if (!/^(wildfires\/made-up|near)/.test(path)) await page.locator('.chart svg').first().waitFor();
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
      const { violations } = await page.evaluate(
        "axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'], preload: false })",
      );
      expect(violations.map(({ id, nodes }) => `${path}: ${id}: ${nodes[0].html}`)).toEqual([]);
    }

    const { y } = await page.getByRole('application').boundingBox();
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...xs) =>
      screen.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x) => ({ x, y: y + 100 })) });
    await touch('touchStart', 160, 200);
    await touch('touchMove', 100, 260);
    await touch('touchEnd');
    await page.getByRole('button', { name: 'Reset' }).waitFor();
  });
}
