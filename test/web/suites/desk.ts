import { Registry } from 'prom-client';
import { expect, onTestFinished, test } from 'vitest';
import { silentLog } from '../../../lib/support/log.js';
import { startDelivery } from '../../../services/notifier/index.js';
import { hook, receiver } from '../../services/notifier/support.js';
import { NOW } from '../../support/app.js';
import { directory } from '../../support/embedded.js';
import { eventually, listening, section, shows } from '../browser.js';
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

  test('a wildfire is muted for a channel and unmuted, with the token, beside what was sent', async () => {
    const pager = await receiver();
    const settings = {
      channels: { desk: hook(pager), night: hook(pager) },
      watchAreas: { Grid: { ...GRID, channels: ['desk', 'night'] } },
    };
    const { url, app, runtime } = await listening([RUN], { incidents: LISTINGS, token: TOKEN, ...settings });
    const options = {
      runtime,
      directory,
      settings,
      registry: new Registry(),
      log: silentLog,
      clock: () => NOW,
      timing: { expiryMs: Infinity },
    };
    onTestFinished((await startDelivery(options)).stop);
    await eventually(() => pager.taken().length).toBeGreaterThanOrEqual(2);
    const mutes = async () =>
      (await app.inject({ url: '/v1/mutes', headers: { authorization: `Bearer ${TOKEN}` } })).json();

    const page = await open(`${url}/#/wildfires/made-up-1`);
    const messages = section(page, 'Messages');
    await messages.getByRole('button', { name: 'Mute, or see what was sent' }).click();
    await giveToken(messages, TOKEN);
    await messages.getByText('It is muted for no channel.').waitFor();
    await messages.getByLabel('Channel').selectOption('night');
    await messages.getByLabel('For how long').selectOption('12 hours');
    await messages.getByRole('button', { name: 'Mute', exact: true }).click();
    await messages.getByText(/Muted for night until Jul 7, 2026, 5:00\sAM PDT/).waitFor();
    expect(await mutes()).toMatchObject([
      { channel: 'night', wildfire_id: 'made-up-1', until: '2026-07-07T12:00:00Z' },
    ]);

    await messages.locator('summary', { hasText: 'desk · Delivered' }).click();
    expect(await messages.locator('details[open]').innerText()).toMatch(
      /Juniper Flat Fire[^]*Butte Substation/,
    );
    await messages.getByRole('button', { name: 'Unmute night' }).click();
    await messages.getByText('It is muted for no channel.').waitFor();
    expect(await mutes()).toEqual([]);
  });
}
