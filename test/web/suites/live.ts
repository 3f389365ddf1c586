import { expect, test } from 'vitest';
import { sources } from '../../../services/poller/status.js';
import { NOW } from '../../support/app.js';
import { serve } from '../../support/cli.js';
import { intakeOf, row } from '../../support/rows.js';
import { eventually, figures, listening, section, shows } from '../browser.js';
import { KERN, blaze } from '../season.js';

const HOUR_MS = 3_600_000;

export function live(open) {
  test('an alert is announced as it arrives, and the lists follow', async () => {
    const { url, app, runtime } = await listening([[row(KERN)]]);
    const page = await open(url);
    await eventually(async () => (await app.inject('/metrics')).body).toContain('emberline_open_streams 1');
    await runtime.submit(intakeOf(blaze()));
    await page
      .getByRole('status')
      .getByRole('link', { name: /New alert.*Riverside County, CA/ })
      .waitFor();
    await eventually(() => figures(page)).toEqual(['24,010 MW', '241', '2']);
    await eventually(() => section(page, 'Latest alerts').innerText()).toContain('Riverside County, CA');
  });

  test("a wrong clock on the service's machine is announced", async () => {
    const { url, runtime } = await listening([[row()]]);
    await runtime.update((state) => {
      state.put(sources, 'a', { title: 'VIIRS', attemptedAt: NOW, clockAheadMs: -HOUR_MS, newest: {} });
    });
    const page = await open(url);
    expect(await page.locator('.banner').innerText()).toContain('clock is 60 minutes slow');
  });

  test("each source's age is in sight, and so is a service that has gone", async () => {
    const { url, app, runtime } = await listening([[row()]]);
    await runtime.update((state) => {
      state.put(sources, 'a', {
        title: 'VIIRS, from NASA FIRMS',
        succeededAt: NOW,
        newest: { 'NOAA-20': NOW - 3 * HOUR_MS },
      });
      state.put(sources, 'b', {
        title: 'GOES',
        error: 'No answer',
        newest: { 'GOES-18': NOW - 72 * HOUR_MS },
      });
    });
    const page = await open(url, { expected: /net::ERR_|503/ });
    await eventually(() => page.locator('.sources').innerText()).toMatch(
      /VIIRS 3 h ago\s+GOES failing, 3 days ago/,
    );
    await eventually(async () => (await app.inject('/metrics')).body).toContain('emberline_open_streams 1');
    await app.close();
    await page.getByRole('alert').getByText('may be out of date').waitFor();
    expect(await figures(page)).toEqual(['10 MW', '1', '1']);
  });

  test('the demo says on every view that it is simulated, and shows what the models make of a fire', async () => {
    const { url, get } = await serve(['--demo', '--basemap', 'none']);
    const page = await open(url);
    expect(await page.getByRole('banner').innerText()).toContain('Simulated data.');
    expect(await page.getByRole('button', { name: 'Load a file' }).count()).toBe(0);

    // The demo's clock runs fast, so only a fire that was seen lately is sure to stay active.
    const [{ id, properties }] = (await get('/v1/wildfires?status=burning')).features
      .filter(({ properties }) => properties.pixels > 0 && !properties.together)
      .sort((a, b) => b.properties.last_detected_at.localeCompare(a.properties.last_detected_at));
    await page.goto(`${url}/#/wildfires/${id}`);
    await shows(page, 'Fire');
    await eventually(() => page.title()).toMatch(/^Simulated: .*Fire/);
    expect(await page.locator('.headline').innerText()).toContain(properties.county);
    expect(await section(page, 'Where it may reach').innerText()).toMatch(
      /in the 24 hours from.*is no evacuation map/s,
    );
  });
}
