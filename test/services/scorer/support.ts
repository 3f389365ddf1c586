import { topologySettings } from '../../../app/settings.js';
import { silentLog } from '../../../lib/support/log.js';
import { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { scoresOf } from '../../../services/scorer/index.js';
import { buildTopology } from '../../../app/topology.js';
import { boundaries, firesOf } from '../../support/embedded.js';
import { intakeOf, row } from '../../support/rows.js';

/** 02:00 by the sun in Nevada. */
const START = Date.parse('2026-07-20T10:00Z');
export const DAY = 24;
export const timeAt = (hour) => START + hour * 3_600_000;

/** Rangeland in Elko County, NV. */
export const RANGE = { latitude: 41.2, longitude: -116.2 };

export const moved = ({ latitude, longitude }, northKm, eastKm = 0) => ({
  latitude: latitude + northKm / 111.195,
  longitude: longitude + eastKm / 111.195 / Math.cos((latitude * Math.PI) / 180),
});

/** A made-up square of `count` distinct pixels, seen `hour` hours after the start. */
export function patch(hour, count, { place = RANGE, ...fields } = {}) {
  const side = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, index) =>
    row({
      ...moved(place, 0.4 * Math.floor(index / side), 0.4 * (index % side)),
      acquired_at: timeAt(hour),
      frp_mw: 60,
      ...fields,
    }),
  );
}

/** GOES scans of one pixel, every `everyMinutes` for `hours`. */
export function scans(hour, hours, { everyMinutes = 10, place = RANGE, ...fields } = {}) {
  return Array.from({ length: (hours * 60) / everyMinutes + 1 }, (_, index) =>
    row({
      ...place,
      acquired_at: timeAt(hour) + index * everyMinutes * 60_000,
      satellite: 'GOES-18',
      frp_mw: 2000,
      ...fields,
    }),
  );
}

/** A made-up wildfire, discovered `hour` hours after the start. */
export const incident = (name, { place = RANGE, hour = 0, ...fields } = {}) => ({
  id: name.toLowerCase().replaceAll(' ', '-'),
  name,
  type: 'WF',
  ...place,
  state: 'NV',
  discovered_at: timeAt(hour),
  acres: null,
  containment: null,
  ...fields,
});

/** The whole topology, on a clock that the test moves. */
export async function service(settings = {}, { log = silentLog, store = new MemoryStore(), mode } = {}) {
  const topology = await buildTopology(boundaries, { ...defaultsOf(topologySettings), ...settings }, log);
  const runtime = new EmbeddedRuntime(topology, store, { mode });
  const step = async (taken) => (await runtime.run([taken]))[0].outputs.alerts ?? [];
  return {
    runtime,
    store,
    topology,
    /** Rows arrive an hour after the last of them, unless `hour` says when. Gives the alerts. */
    send: (rows, hour) =>
      step({
        now:
          hour === undefined ? Math.max(...rows.map((sent) => sent.acquired_at)) + 3_600_000 : timeAt(hour),
        intake: intakeOf(rows),
      }),
    /** Listings, or a state of the feeds, arrive at `hour`. */
    list: (hour, ...listed) =>
      step({
        now: timeAt(hour),
        inputs: { incidents: listed.map((one) => ({ ...one, seen_at: timeAt(hour) })) },
      }),
    feeds: (hour, state) =>
      step({
        now: timeAt(hour),
        inputs: { sightings: [{ feeds: { hold_until: null, complete_through: null, ...state } }] },
      }),
    tick: (hour) => step({ now: timeAt(hour) }),
    scores: async () => scoresOf(runtime.state, await firesOf(runtime.state)),
  };
}

export const kinds = (alerts) => alerts.map(({ kind }) => kind);
