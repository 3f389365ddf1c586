// From the start of a POST to the arrival of its alert at a webhook, one simulated fire at a time.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Alert } from '../../lib/domain/messages/alert.js';
import { needServers, withServers, withWorkers } from '../harness/cluster.js';
import type { Figure, Measurement } from '../harness/figure.js';
import { ask, withService } from '../harness/service.js';
import { freshPath } from '../harness/setup.js';
import { median, percentile, shown } from '../harness/statistics.js';

const [WARM_UP_FIRES, TIMED_FIRES] = [10, 200];
const PAUSE_MS = 20;
const PATIENCE_MS = 60_000;
const PIXELS_ACROSS = 8;

/** Where burning is in season, the model can give these fires less than its own threshold. */
const IN_ANY_SEASON = ['--alert-threshold', '0.01'];

/** Hot and large enough to alert at once, in the interior West, half a degree from any other. */
function simulatedFire(index: number): string {
  const [latitude, longitude] = [37 + Math.floor(index / 20) / 2, -119 + (index % 20) / 2];
  const [date, time] = new Date(Date.now() - 3_600_000).toISOString().slice(0, 16).split('T');
  const rows = Array.from({ length: PIXELS_ACROSS ** 2 }, (_, pixel) => {
    const [north, east] = [Math.floor(pixel / PIXELS_ACROSS) * 0.004, (pixel % PIXELS_ACROSS) * 0.005];
    return `${(latitude + north).toFixed(4)},${(longitude + east).toFixed(4)},367,${date},${time},N20,h,2.0NRT,150,D\n`;
  });
  return `latitude,longitude,bright_ti4,acq_date,acq_time,satellite,confidence,version,frp,daynight\n${rows.join('')}`;
}

/** Starts a system with these flags for delivery, and lends `work` the address of its API. */
type System = (flags: string[], work: (url: string) => Promise<number[]>) => Promise<number[]>;

async function alertLatency(system: System): Promise<Measurement> {
  const arrivals = new EventEmitter();
  const opened = new Set<string>();
  const webhook = createServer((request, response) => {
    const arrived = (alert: Alert): void => {
      response.end();
      if (alert.kind !== 'large-fire' || opened.has(alert.id)) return;
      opened.add(alert.id);
      arrivals.emit('alert', performance.now());
    };
    (json(request) as Promise<Alert>).then(arrived, () => response.destroy());
  });
  await once(webhook.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(webhook.address() as AddressInfo).port}/`;
  const channels = { bench: { type: 'webhook', url, secret: 'only-for-this-benchmark' } };

  async function timeFires(api: string): Promise<number[]> {
    const latenciesMs: number[] = [];
    for (let index = 0; index < WARM_UP_FIRES + TIMED_FIRES; index++) {
      const body = simulatedFire(index);
      const arrival = once(arrivals, 'alert', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => {
        throw new Error(`No alert came for fire ${index + 1} within ${PATIENCE_MS / 1000} s.`);
      }) as Promise<[number]>;
      const postedMs = performance.now();
      const [[arrivedMs]] = await Promise.all([arrival, ask(`${api}/v1/detections`, body)]);
      latenciesMs.push(arrivedMs - postedMs);
      await sleep(PAUSE_MS);
    }
    return latenciesMs.slice(WARM_UP_FIRES);
  }

  try {
    const latenciesMs = await system(['--channels', JSON.stringify(channels), ...IN_ANY_SEASON], timeFires);
    return {
      value: percentile(latenciesMs, 99),
      basis: `${TIMED_FIRES} simulated fires, median ${shown(median(latenciesMs))} ms`,
    };
  } finally {
    webhook.closeAllConnections();
    webhook.close();
  }
}

export const alertFigures: Figure[] = [
  {
    key: 'alert_p99_embedded',
    unit: ' ms',
    aim: { most: 100 },
    needs: [],
    measure: (setup) =>
      alertLatency((flags, work) =>
        withService(setup, ['--data', freshPath(setup, 'alerting'), ...flags], work),
      ),
  },
  {
    key: 'alert_p99_kafka',
    unit: ' ms',
    aim: { most: 1000 },
    needs: [needServers],
    measure: (setup) =>
      alertLatency((flags, work) =>
        withServers((servers) =>
          withWorkers(setup, 1, ['all', ...servers.flags, ...flags], () =>
            withService(setup, servers.flags, work),
          ),
        ),
      ),
  },
];
