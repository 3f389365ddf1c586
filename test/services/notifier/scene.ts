import { Registry } from 'prom-client';
import { expect, onTestFinished } from 'vitest';
import { topologySettings } from '../../../app/settings.js';
import { buildTopology } from '../../../app/topology.js';
import { KM_PER_DEGREE } from '../../../lib/domain/geo/distance.js';
import { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { silentLog } from '../../../lib/support/log.js';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { startDelivery } from '../../../services/notifier/index.js';
import { boundaries, directory } from '../../support/embedded.js';
import { listing } from '../../support/incidents.js';
import { intakeOf, row } from '../../support/rows.js';
import { hook, receiver, until } from './support.js';

const topologyOf = (alertRule) =>
  buildTopology(boundaries, { ...defaultsOf(topologySettings), alertRule }, silentLog);
const topologies = { pixels: await topologyOf('pixels'), model: await topologyOf('model') };

export const north = (km) => 39.5 + km / KM_PER_DEGREE;
export const lineAt = (km, name) => ({
  type: 'Feature',
  properties: { NAME: name },
  geometry: { type: 'LineString', coordinates: [-117.5, -116.5].map((longitude) => [longitude, north(km)]) },
});
export const grid = (km, more = {}) => ({
  places: { type: 'FeatureCollection', features: [lineAt(-80, 'Far line'), lineAt(km, 'Line 12')] },
  channels: ['ops'],
  ...more,
});

/** Made-up fires in Nevada that run north, through the real stages to one webhook, on a clock of our own. */
export async function scene(area, rule = 'pixels', channelOf = hook) {
  let now = Date.now() - 100 * MS_PER_HOUR;
  let clockReads = 0;
  const store = new MemoryStore();
  const runtime = new EmbeddedRuntime(topologies[rule], store, { clock: () => now });
  const ops = await receiver();
  const registry = new Registry();
  const options = {
    ...{ runtime, directory, registry, log: silentLog, clock: () => (clockReads++, now) },
    settings: { channels: { ops: channelOf(ops) }, watchAreas: { Grid: area } },
    timing: { rereadMs: 2, lookMs: 0 },
  };
  let delivery = await startDelivery(options);
  onTestFinished(() => delivery.stop());
  let taken = 0;
  /** What has been sent since the last call. A turn of the desk reads the clock a few times. */
  async function news() {
    const from = clockReads;
    await until(() => expect(clockReads).toBeGreaterThan(from + 20));
    await until(async () => expect(await registry.metrics()).toContain('pending{channel="ops"} 0'));
    return ops.requests.slice(taken, (taken = ops.requests.length)).map(({ json }) => json);
  }
  return {
    runtime,
    store,
    news,
    settings: options.settings,
    clock: () => now,
    wait: (hours) => void (now += hours * MS_PER_HOUR),
    async burn(fromKm, toKm, { width = 1, hoursAgo = 0, ...fields } = {}) {
      now += MS_PER_HOUR / 4;
      const rows = [];
      for (let km = fromKm; km <= toKm; km += 0.375)
        for (let column = 0; column < width; column++)
          rows.push(
            row({
              latitude: north(km),
              longitude: -117 + column * 0.0044,
              acquired_at: now - hoursAgo * MS_PER_HOUR,
              ...fields,
            }),
          );
      await runtime.submit(intakeOf(rows));
      return news();
    },
    async list(fields) {
      now += MS_PER_HOUR / 4;
      await runtime.publish({
        incidents: [listing({ seen_at: now, discovered_at: now - MS_PER_HOUR, ...fields })],
      });
      return news();
    },
    async restart(meanwhile = () => undefined) {
      await delivery.stop();
      await meanwhile();
      registry.clear();
      delivery = await startDelivery(options);
      return news();
    },
  };
}

export const push = ({ url }) => ({ type: 'ntfy', url: `${url}/fires` });

export const listed = (name, km, acres) => ({
  id: name,
  name,
  type: 'WF',
  latitude: north(km),
  longitude: -117,
  state: 'NV',
  acres,
});
