import { topologySettings } from '../../app/settings.js';
import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { silentLog } from '../../lib/support/log.js';
import { EmbeddedRuntime } from '../../lib/runtime/embedded/runtime.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import { countyTotals, parseTotalsQuery } from '../../services/aggregator/index.js';
import { firesBurning, minutesOfDays } from '../../services/tracker/index.js';
import { buildTopology } from '../../app/topology.js';
import { UPGRADES } from '../../app/upgrades.js';
import { transact } from '../../lib/runtime/store/transaction.js';
import { upgrade } from '../../lib/runtime/upgrade.js';
import { intakeOf } from './rows.js';

export const boundaries = shippedBoundaries();
export const directory = new CountyDirectory(boundaries.shapes);

const topology = await buildTopology(boundaries, defaultsOf(topologySettings), silentLog);

export const totalsOf = (state, typed = {}) =>
  countyTotals(state, directory, parseTotalsQuery(typed, directory));

export async function firesOf(state) {
  const found = [];
  for await (const fire of firesBurning(state, minutesOfDays({}))) found.push(fire);
  return found;
}

/** The whole topology in memory, with each of `batches` loaded in turn. */
export async function loaded(batches = [], { store = new MemoryStore(), ...options } = {}) {
  const runtime = new EmbeddedRuntime(topology, store, options);
  const receipts = [];
  for (const rows of batches) receipts.push(await runtime.submit(intakeOf(rows)));
  return {
    runtime,
    receipts,
    totals: (typed) => totalsOf(runtime.state, typed),
    fires: () => firesOf(runtime.state),
  };
}

/** Takes a store in memory, which holds records of an earlier format, through the steps. */
export async function upgraded(store, now, steps = UPGRADES) {
  const marks = { beginUpgrade: async () => true, endUpgrade: async () => undefined };
  await upgrade({ ...marks, update: (work) => transact(store, work) }, steps, silentLog, now);
  return store;
}
