// A service with a busy summer's fires and a large utility's config, all simulated, and no new input.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import type { Figure } from '../harness/figure.js';
import { emberline, run, start } from '../harness/programs.js';
import { ask } from '../harness/service.js';
import { freshPath, type Setup } from '../harness/setup.js';
import { shown } from '../harness/statistics.js';

const COUNTS = { incidents: 6000, fires: 3000, areas: 200, places: 100, channels: 30 };
const WINDOW_SECONDS = 60;
/** Longer than a summary waits. */
const SILENT_SECONDS = 15;
const MOST_SECONDS = 600;

const many = <Item>(length: number, make: (at: number) => Item): Item[] =>
  Array.from({ length }, (_, at) => make(at));

/** 100 columns by 60 rows, from Nevada to Kansas, too far apart for one wildfire to own another's heat. */
const siteOf = (at: number): [latitude: number, longitude: number] => [
  36 + 0.18 * Math.floor(at / 100),
  -119 + 0.22 * (at % 100),
];

/** Every second incident has heat, and one in fifty is large. */
function writeInputs(setup: Setup): string[] {
  const [rows, listings] = ['desk-rows.csv', 'desk-listings.csv'].map((name) => freshPath(setup, name));
  const [began, seen] = [3, 1].map((hours) => isoOfMs(Date.now() - hours * MS_PER_HOUR));
  const pixels = many(COUNTS.fires, (fire) => {
    const [latitude, longitude] = siteOf(2 * fire);
    return many(3, (at) => `${(latitude + 0.004 * at).toFixed(4)},${longitude.toFixed(4)},${seen},N20,20`);
  });
  writeFileSync(rows, ['latitude,longitude,acquired_at,satellite,frp', ...pixels.flat(), ''].join('\n'));
  const incidents = many(COUNTS.incidents, (at) =>
    [
      seen,
      `simulated-${at}`,
      `Simulated ${at}`,
      'WF',
      ...siteOf(at),
      began,
      at % 50 === 0 ? 2000 : 20,
    ].join(),
  );
  writeFileSync(
    listings,
    ['seen_utc,irwin_id,name,type,lat,lon,discovery_utc,acres', ...incidents, ''].join('\n'),
  );
  return [rows, '--listings', listings];
}

/** Each area has its places around 25 incidents. */
function writeConfig(setup: Setup, url: string): string {
  const areaOf = (area: number): object => ({
    'new-fires': true,
    channels: [`c${area % COUNTS.channels}`],
    places: {
      type: 'FeatureCollection',
      features: many(COUNTS.places, (at) => {
        const [latitude, longitude] = siteOf(30 * area + Math.floor(at / 4));
        const geometry = { type: 'Point', coordinates: [longitude + 0.012 * (1 + (at % 4)), latitude] };
        return { type: 'Feature', properties: { name: `Site ${area}-${at}` }, geometry };
      }),
    },
  });
  const channelOf = (at: number): object =>
    at % 2 ? { type: 'slack', url } : { type: 'webhook', url, secret: 'a made-up secret for the benchmark' };
  const path = freshPath(setup, 'desk.json');
  const config = {
    channels: Object.fromEntries(many(COUNTS.channels, (at) => [`c${at}`, channelOf(at)])),
    'watch-areas': Object.fromEntries(many(COUNTS.areas, (at) => [`Area ${at}`, areaOf(at)])),
  };
  writeFileSync(path, JSON.stringify(config));
  return path;
}

export const deskFigure: Figure = {
  key: 'idle_desk_cpu',
  unit: '%',
  aim: { most: 5 },
  needs: [],
  async measure(setup) {
    const data = ['--data', freshPath(setup, 'desk-data')];
    await run(setup, emberline('backfill', ...writeInputs(setup), ...data));
    let [messages, heardAt] = [0, Infinity];
    const receiver = createServer((request, response) => {
      [messages, heardAt] = [messages + 1, performance.now()];
      request.resume().on('end', () => response.end());
    });
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    const config = writeConfig(setup, `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`);
    const startedAt = performance.now();
    const service = start(setup, emberline('serve', '--no-poll', '--port', '0', '--config', config, ...data));
    try {
      const [, url] = await service.said(/Listening on (\S+)/);
      const startSeconds = (performance.now() - startedAt) / 1000;
      const cpuSeconds = async (): Promise<number> =>
        Number(/^process_cpu_seconds_total\S* (\S+)/m.exec(await ask(`${url}/metrics`))?.[1]);
      let slowestMs = 0;
      while (performance.now() - heardAt < SILENT_SECONDS * 1000) {
        const askedAt = performance.now();
        if (askedAt - startedAt > MOST_SECONDS * 1000)
          throw new Error(`Delivery has not settled, at ${messages} messages.`);
        await ask(`${url}/healthz`);
        slowestMs = Math.max(slowestMs, performance.now() - askedAt);
        await sleep(250);
      }
      const before = await cpuSeconds();
      await sleep(WINDOW_SECONDS * 1000);
      const value = (100 * ((await cpuSeconds()) - before)) / WINDOW_SECONDS;
      const basis =
        `of one core, over ${WINDOW_SECONDS} s; it listened after ${shown(startSeconds)} s, and sent ${messages} ` +
        `messages within ${shown(before)} s of CPU, while /healthz took at most ${shown(slowestMs)} ms`;
      return { value, basis };
    } finally {
      await service.stop();
      receiver.close();
    }
  },
};
