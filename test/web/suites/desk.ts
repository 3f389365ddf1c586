import { expect, test } from 'vitest';
import { listening, section, shows } from '../browser.js';
import { GRID, LISTINGS, RUN } from '../season.js';

const TOKEN = 'a-made-up-token-for-the-tests';

async function giveToken(within, token) {
  await within.getByLabel("The service's token").fill(token);
  await within.getByRole('button', { name: 'Show', exact: true }).click();
}

export function desk(open) {
  test("a county's view leads to its report, and a watch area's asks for the token and prints on one sheet", async () => {
    const { url } = await listening([RUN], {
      incidents: LISTINGS,
      token: TOKEN,
      watchAreas: { 'Grid 1/2': GRID },
    });
    const page = await open(`${url}/#/counties/41069`, { expected: /401|404/ });
    await page.getByRole('link', { name: 'Open the report' }).click();
    await page.getByRole('heading', { name: 'Situation report: Wheeler County, OR' }).waitFor();

    await page.goto(`${url}/#/reports/Grid%201%2F2`);
    await giveToken(page, 'wrong');
    await page.getByText('That is not the token.').waitFor();
    await giveToken(page, TOKEN);
    await page.getByText('Line 7: Juniper Flat Fire (no. 1) is at it.').waitFor();
    const paper = () => page.evaluate('getComputedStyle(document.body).color');
    expect(await paper()).toBe('rgb(17, 17, 17)');
    expect((await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);

    await page.goto(`${url}/#/`);
    await shows(page, 'burning');
    expect(await paper()).not.toBe('rgb(17, 17, 17)');
    await page.getByRole('button', { name: 'For a watch area' }).click();
    await section(page, 'Situation report').getByRole('link', { name: 'Grid 1/2' }).click();
    await page.getByRole('heading', { name: 'Situation report: Grid 1/2' }).waitFor();
  });
}
