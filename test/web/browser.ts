import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { appWith } from '../support/app.js';
import { needs } from '../support/needs.js';

const executablePath =
  process.env.CHROMIUM_PATH ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

/** Generous, since a busy machine draws slowly. No passing test waits this long. */
const PATIENCE_MS = 45_000;

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

/** Serves the API and the built page over `batches`, on a free port of loopback. */
export async function listening(batches = [], settings = {}) {
  const service = await appWith(batches, settings);
  return { ...service, url: await service.app.listen({ host: '127.0.0.1', port: 0 }) };
}

/**
 * Gives the enclosing suite a browser. Each of its tests fails if a page logs an error or a warning (which
 * includes whatever the Content-Security-Policy refuses), throws, or asks another origin for anything.
 */
export function useBrowser() {
  needs(executablePath, 'Chromium is not on the PATH, and CHROMIUM_PATH is not set');
  let browser;
  const faults = [];
  afterEach(async () => {
    const found = faults.splice(0);
    await Promise.all(browser?.contexts().map((context) => context.close()) ?? []);
    faults.length = 0;
    expect(found).toEqual([]);
  });
  afterAll(() => browser?.close());

  /** `expected` matches the console's line about a refusal that the test provokes. */
  return async function open(url, { expected, ...device } = {}) {
    browser ??= await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    // West of Greenwich, where a day read as local time would come out one too early.
    const page = await (
      await browser.newContext({ ...DESKTOP, timezoneId: 'America/Los_Angeles', ...device })
    ).newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type()) && !expected?.test(message.text()))
        faults.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin)
        faults.push(`Outside request: ${request.url()}`);
    });
    await page.goto(url);
    await shows(page);
    return page;
  };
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
