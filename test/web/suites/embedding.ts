import { expect, test } from 'vitest';
import { eventually, listening, shows } from '../browser.js';
import { RUN, listing } from '../season.js';
import { site } from '../tiles.js';

export function embedding(open) {
  test('the copied code shows a fire on an allowed site only, and a name with markup stays text', async () => {
    let story = '';
    const newsroom = () => site((_, response) => response.setHeader('content-type', 'text/html').end(story));
    const [allowed, other] = [await newsroom(), await newsroom()];
    const incidents = [listing({ name: '"><img src=x onerror=alert(1)>' })];
    const { url, get } = await listening([RUN], { incidents, allowOrigins: [allowed.origin] });
    const [{ id, properties }] = (await get('/v1/wildfires')).features;
    expect(properties.name).toMatch(/"><img/i);

    const page = await open(`${url}/#/near/97830`, {
      origins: [allowed.origin, other.origin],
      expected: /frame-ancestors|CORS|net::ERR_|403/,
    });
    await page.locator('.pin', { hasText: properties.name }).click();
    await shows(page, properties.name);
    await page.getByRole('button', { name: 'Copy embed code' }).click();
    story = await page.locator('.copy pre').innerText();
    expect(await page.locator('img').count()).toBe(0);

    const answerTo = (path, init) =>
      page.evaluate(
        ([url, init]) =>
          fetch(url, init).then(
            ({ status }) => status,
            () => 'refused',
          ),
        [url + path, init],
      );
    await page.goto(allowed.origin);
    const frame = page.frameLocator('iframe');
    await shows(frame, properties.name);
    expect(await page.locator('iframe').getAttribute('title')).toBe(`Map: ${properties.name}`);
    expect([await page.locator('img').count(), await frame.locator('img, input[type=file]').count()]).toEqual(
      [0, 0],
    );
    expect(await frame.getByRole('link', { name: 'Open in Emberline' }).evaluate(({ href }) => href)).toBe(
      `${url}/#/wildfires/${id}`,
    );
    expect(await answerTo('/v1/fires')).toBe(200);
    expect(await answerTo('/v1/watch-areas')).toBe('refused');
    const body = 'latitude,longitude,acq_date,acq_time,frp\n33.7,-116.7,2026-07-06,1000,5\n';
    expect(await answerTo('/v1/detections', { method: 'POST', body })).toBe('refused');
    expect(await get('/v1/counties?state=CA')).toEqual([]);

    await page.goto(other.origin);
    await eventually(() => page.frames()[1]?.url()).toMatch(/^chrome-error:/);
    expect(await answerTo('/v1/fires')).toBe('refused');
  });
}
