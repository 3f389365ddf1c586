// The heaviest requests that the limits allow, each alone and then all at once, while live rows keep coming.
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Receipt } from '../../lib/runtime/stage.js';
import { messageOf } from '../../lib/support/errors.js';
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import type { Figure } from '../harness/figure.js';
import { emberline, start } from '../harness/programs.js';
import { ask } from '../harness/service.js';
import { shown } from '../harness/statistics.js';
import { historyInput, loadedHistory } from './backfill.js';

const CAP_MIB = 512;
const HEADER = 'latitude,longitude,acquired_at,satellite,frp,note\n';
const LINES_PER_CHUNK = 1000;
const FLARE = { passes: 140_000, bbox: '-103.1,31.9,-102.9,32.1' };

/** Made-up rows, padded so that they fill `bytes`. */
function* body(rows: number, bytes: number, line: (index: number) => string): Generator<string> {
  yield HEADER;
  for (let first = 0; first < rows; first += LINES_PER_CHUNK) {
    const lines = Array.from({ length: LINES_PER_CHUNK }, (_, offset) =>
      `${line(first + offset)},`.padEnd(bytes / rows - 1, 'x'),
    );
    yield `${lines.join('\n')}\n`;
  }
}

const timeOf = (minutes: number): string =>
  new Date(Date.UTC(2001, 0) + minutes * MS_PER_MINUTE).toISOString();
const gridRow = (index: number): string =>
  `${(38 + (index % 50) * 0.004).toFixed(3)},${-118 + (Math.floor(index / 50) % 20)},${timeOf(Math.floor(index / 1000) * 360)},N20,5`;

/** Reads the answer to its end and drops it. Anything but success throws. */
async function send(url: string, chunks?: Iterable<string>): Promise<void> {
  const sent = request(url, { method: chunks ? 'POST' : 'GET', agent: false });
  Readable.from(chunks ?? []).pipe(sent);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  await once(response.resume(), 'end');
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}.`);
}

const failureOf = (name: string) => (error: unknown) => {
  throw new Error(`${name}: ${messageOf(error)}`, { cause: error });
};

async function heavyRequests(url: string, rows: number): Promise<Record<string, () => Promise<unknown>>> {
  const post = (chunks: Iterable<string>): Promise<void> => send(`${url}/v1/detections`, chunks);
  const times = (count: number, one: () => Promise<void>) => () =>
    Promise.all(Array.from({ length: count }, one));
  await post(body(FLARE.passes, 0, (pass) => `32,-103,${timeOf(pass * 5)},G16,40`));
  const flares = JSON.parse(
    await ask(`${url}/v1/fires?from=2001-01-01&to=2001-01-01&bbox=${FLARE.bbox}`),
  ) as { features: { id: string }[] };
  return {
    'bad rows': () => post(body(90_000, 84e6, (index) => `north${index},-118,${timeOf(0)},N20,5`)),
    'four bodies': times(4, () => post(body(Math.min(rows / 4, 2_000_000), 250e6, gridRow))),
    'all fires': () => send(`${url}/v1/fires?from=2000-01-01&limit=50000`),
    'an old flare': times(4, () => send(`${url}/v1/fires/${flares.features[0].id}`)),
    exports: () =>
      Promise.all(
        ['csv', 'parquet'].map((format) => send(`${url}/v1/detections?from=2025-07-24&format=${format}`)),
      ),
    'totals by day': times(2, () => send(`${url}/v1/counties?by=day&from=2022-07-24`)),
  };
}

export const boundsFigure: Figure = {
  key: 'service_peak_memory',
  unit: ' MiB',
  aim: { most: CAP_MIB },
  needs: [historyInput],
  async measure(setup) {
    const { folder } = await loadedHistory(setup);
    const env = { NODE_OPTIONS: `--max-old-space-size=${CAP_MIB}` };
    const service = start(setup, {
      ...emberline('serve', '--no-poll', '--port', '0', '--data', folder),
      env,
    });
    try {
      const [, url] = await service.said(/Listening on (\S+)/);
      const heavy = await heavyRequests(url, setup.rows);
      const together = (): Promise<unknown> => Promise.all(Object.values(heavy).map((one) => one()));
      const [peaks, parts]: [number[], string[]] = [[], []];
      let [liveRows, slowestMs] = [0, 0];
      async function keepSending(goesOn: () => boolean): Promise<void> {
        while (goesOn()) {
          const sentMs = performance.now();
          const receipt = await ask(
            `${url}/v1/detections`,
            `${HEADER}44,-110,${timeOf(liveRows++)},N21,5,\n`,
          );
          if ((JSON.parse(receipt) as Receipt).accepted !== 1)
            throw new Error(`A live row was not accepted: ${receipt}`);
          slowestMs = Math.max(slowestMs, performance.now() - sentMs);
          await sleep(200);
        }
      }
      for (const [name, work] of Object.entries({ ...heavy, together })) {
        const first = service.memoryBytes.length;
        const startMs = performance.now();
        let isBusy = true;
        await Promise.all([
          work()
            .finally(() => (isBusy = false))
            .catch(failureOf(name)),
          keepSending(() => isBusy).catch(failureOf(`a live row during ${name}`)),
        ]);
        const peak =
          service.memoryBytes.slice(first).reduce((most, bytes) => Math.max(most, bytes), 0) / 2 ** 20;
        peaks.push(peak);
        parts.push(`${name} ${shown(peak)}`);
        setup.log.info(
          `  ${name}: ${shown(peak)} MiB in ${shown((performance.now() - startMs) / 1000)} s; the slowest live row so far took ${shown(slowestMs)} ms`,
        );
      }
      const live = `the slowest of ${liveRows} live rows took ${shown(slowestMs / 1000)} s`;
      return {
        value: Math.max(...peaks),
        basis: `${parts.join(', ')}; ${live}; on ${shown(setup.rows / 1e6)} M rows`,
      };
    } finally {
      await service.stop();
      // If the service died, its last words say more than a broken request does.
      await service.ended;
    }
  },
};
