import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { sources } from '../../services/poller/status.js';
import { NOW, appWith } from '../support/app.js';
import { needs } from '../support/needs.js';

const executablePath =
  process.env.CHROMIUM_PATH ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

const ON_LOOPBACK = [
  '--disable-quic',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
const NO_WEBGL = ['--disable-gpu', '--disable-3d-apis'];
const SOFTWARE_WEBGL = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
/** Chromium says this of its own compositing when WebGL runs in software. */
const DRIVER_NOTE = /GPU stall due to ReadPixels/;

/** Generous, since a busy machine draws slowly. No passing test waits this long. */
const PATIENCE_MS = 45_000;

export const eventually = (read, message) =>
  expect.poll(read, { timeout: PATIENCE_MS, interval: 50, message });

/** Serves the API and the built page over `batches`, on a free port of loopback. */
export async function listening(batches = [], { incidents = [], ...settings } = {}) {
  const service = await appWith(batches, { basemap: 'none', ...settings });
  if (incidents.length > 0) await service.runtime.publish({ incidents });
  return { ...service, url: await service.app.listen({ host: '127.0.0.1', port: 0 }) };
}

/** Makes the service's data live, by the record of a feed that has just delivered. */
export const followFeed = (runtime, fields = {}) =>
  runtime.update((state) =>
    state.put(sources, 'feed', { title: 'VIIRS', succeededAt: NOW, newest: { 'NOAA-20': NOW }, ...fields }),
  );

/**
 * Gives the enclosing suite a browser. Each of its tests fails if a page logs an error or a warning (which
 * includes whatever the Content-Security-Policy refuses), throws, or asks for anything from an origin that the test has not named.
 */
export function useBrowser() {
  needs(executablePath, 'Chromium is not on the PATH, and CHROMIUM_PATH is not set');
  const browsers = new Map();
  const faults = [];
  afterEach(async () => {
    const found = faults.splice(0);
    await Promise.all(
      [...browsers.values()].flatMap((browser) => browser.contexts().map((context) => context.close())),
    );
    faults.length = 0;
    expect(found).toEqual([]);
  });
  afterAll(() => Promise.all([...browsers.values()].map((browser) => browser.close())));

  /** `expected` matches the console's line about a refusal that the test provokes. */
  return async function open(
    url,
    { expected, hasWebGl = false, origins = [], isOwn = true, ...device } = {},
  ) {
    const args = [...ON_LOOPBACK, ...(hasWebGl ? SOFTWARE_WEBGL : NO_WEBGL)];
    if (!browsers.has(hasWebGl)) browsers.set(hasWebGl, await chromium.launch({ executablePath, args }));
    const browser = browsers.get(hasWebGl);
    // West of Greenwich, where a day read as local time would come out one too early.
    const page = await (
      await browser.newContext({ ...DESKTOP, timezoneId: 'America/Los_Angeles', ...device })
    ).newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => {
      faults.push(error.stack);
      // So that the test fails now, and not when its patience ends.
      void page.close();
    });
    page.on('console', (message) => {
      if (
        ['error', 'warning'].includes(message.type()) &&
        !DRIVER_NOTE.test(message.text()) &&
        !expected?.test(message.text())
      )
        faults.push(message.text());
    });
    page.on('request', (request) => {
      if (
        !request.url().startsWith('data:') &&
        ![new URL(url).origin, ...origins].includes(new URL(request.url()).origin)
      )
        faults.push(`Outside request: ${request.url()}`);
    });
    await page.goto(url);
    if (isOwn) await shows(page);
    return page;
  };
}

/** Stands between a page and its service, to hold requests back and then let them pass or fail. */
export async function intercept(page) {
  const [asked, open] = [new Set(), new Set()];
  let holding;
  for (const event of ['requestfinished', 'requestfailed']) page.on(event, (request) => open.delete(request));
  await page.route(/\/v1\/(?!alerts\/stream)|json$/, (route) => {
    const url = new URL(route.request().url());
    asked.add(url.pathname);
    if (holding?.matches(url)) return void holding.routes.push(route);
    open.add(route.request());
    return route.continue();
  });
  /** Waits until all that is not held back has been answered and drawn. */
  async function quiet() {
    do {
      await eventually(() => open.size).toBe(0);
      await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done, 40)))');
    } while (open.size > 0);
  }
  function hold(matches) {
    const { routes } = (holding = { matches, routes: [] });
    async function reached() {
      await eventually(() => routes.length).toBeGreaterThan(0);
      await quiet();
    }
    const end = (answer) => async () => {
      await eventually(() => routes.length).toBeGreaterThan(0);
      holding = undefined;
      await Promise.all(routes.map(answer));
      await quiet();
    };
    return {
      reached,
      release: end((route) => route.continue()),
      fail: end((route) => route.fulfill({ status: 503, json: { message: 'The store is out of reach.' } })),
    };
  }
  return { asked, quiet, hold };
}

/** Waits until a view has all its answers. */
export const shows = (page, title = '') =>
  page.locator('main[aria-busy=false] h1', { hasText: title }).waitFor();

export const section = (page, name) => page.getByRole('region', { name, exact: true });

export const figures = (page) => page.locator('.figures dd').allInnerTexts();

/** How many of the map's pixels have a colour. It reads a copy, since reading the map itself slows its drawing. */
export const pixelsOf = (page, colour) =>
  page.getByRole('application').evaluate(
    (map, wanted) => {
      const copy = new OffscreenCanvas(map.width, map.height).getContext('2d');
      copy.drawImage(map, 0, 0);
      const bytes = new DataView(copy.getImageData(0, 0, map.width, map.height).data.buffer);
      let count = 0;
      for (let at = 0; at < bytes.byteLength; at += 4) if (bytes.getUint32(at) >>> 8 === wanted) count++;
      return count;
    },
    parseInt(colour.slice(1), 16),
  );

export async function download(page, entry) {
  await page.locator('summary', { hasText: 'Download' }).click();
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.locator('.downloads .popup > *', { hasText: entry }).click(),
  ]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}
