// Adds the gauges of the fires dashboard to /metrics. None is labelled by county or fire.
import { setTimeout as sleep } from 'node:timers/promises';
import { Gauge } from 'prom-client';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import type { ApiContext, Routes } from '../context.js';
import { SIZE_BANDS, sumOf, takeCensus, type Census, type DayCensus } from '../fire-census.js';

const LIKELY = 0.5;
const MILLION = 1e6;

/** A census stands for this many times as long as it took, so scraping costs at most 1% of the time. */
const REST_FACTOR = 100;
const MAX_REST_MS = 300_000;
/** The other metrics matter most just when the store is slow or away. */
const PATIENCE_MS = 2000;

function censusTaker(context: ApiContext): () => Promise<Census | undefined> {
  let latest: Census | undefined;
  let refreshed: Promise<unknown>;
  let dueAt = 0;
  async function refresh(): Promise<void> {
    const startedAt = performance.now();
    dueAt = Infinity;
    latest = await takeCensus(context).catch(() => undefined);
    const tookMs = performance.now() - startedAt;
    dueAt = performance.now() + (latest ? Math.min(MAX_REST_MS, REST_FACTOR * tookMs) : 0);
  }
  return async () => {
    if (performance.now() >= dueAt)
      refreshed = Promise.race([refresh(), sleep(PATIENCE_MS, 0, { ref: false })]);
    await refreshed;
    return latest;
  };
}

type Sample = [labels: Record<string, string>, value: number];

const routes: Routes = (_app, context) => {
  const census = censusTaker(context);
  const gauge = (
    name: string,
    help: string,
    labelNames: string[],
    read: (census: Census) => Sample[],
  ): void => {
    new Gauge({
      name,
      help,
      labelNames,
      registers: [context.registry],
      async collect() {
        const taken = await census();
        // Without a census there is no sample, where a zero would say that nothing burns.
        this.reset();
        this.remove({});
        for (const [labels, value] of taken ? read(taken) : []) this.set(labels, value);
      },
    });
  };
  const ofFires = (
    name: string,
    help: string,
    valueOf: (fire: Census['fires'][number], now: number) => number,
  ): void => gauge(name, help, [], ({ fires, now }) => [[{}, sumOf(fires, (fire) => valueOf(fire, now))]]);
  const ofDays = (name: string, help: string, valueOf: (day: DayCensus) => number): void =>
    gauge(name, help, ['day', 'satellites'], ({ days }) =>
      days.map((entry) => [{ day: entry.day, satellites: entry.satellites }, valueOf(entry)]),
    );

  gauge('emberline_burning_fires', 'Fires seen in the last 24 hours, by size', ['pixels'], ({ fires }) => {
    const bands = fires.map(({ pixels }) => SIZE_BANDS.find(([, least]) => pixels >= least)?.[0]);
    return SIZE_BANDS.map(([pixels]) => [{ pixels }, sumOf(bands, (band) => +(band === pixels))]);
  });
  ofFires(
    'emberline_new_fires',
    'Fires first seen in the last 24 hours',
    (fire, now) => +(now - fire.first_detected_at <= MS_PER_DAY),
  );
  ofFires(
    'emberline_likely_large_fires',
    'Burning fires with an even or better chance of reaching 1,000 acres',
    (fire) => +((fire.probability ?? 0) >= LIKELY),
  );
  ofFires(
    'emberline_burning_area_square_meters',
    'Area of the burning fires',
    (fire) => fire.area_km2 * MILLION,
  );
  ofFires(
    'emberline_growth_square_meters',
    "Area that the burning fires added in the 24 hours up to each one's last detection",
    (fire) => fire.growth_km2_24h * MILLION,
  );
  ofDays('emberline_day_detections', 'Detections of a UTC day', (day) => day.detections);
  ofDays('emberline_day_frp_watts', 'Summed fire radiative power of a UTC day', (day) => day.frpMw * MILLION);
  ofDays('emberline_day_counties', 'Counties with a detection on a UTC day', (day) => day.counties);
};

export default routes;
