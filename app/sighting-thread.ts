// The far end of a replay's `SightingThread`: the same topology over a store of its own.
import { workerData } from 'piscina';
import { sight, type Arrivals } from '../lib/runtime/embedded/replay-ahead.js';
import { EmbeddedRuntime } from '../lib/runtime/embedded/runtime.js';
import { MemoryStore } from '../lib/runtime/store/memory.js';
import { silentLog } from '../lib/support/log.js';
import { answering } from '../lib/support/thread.js';
import type { TopologyData } from './open-runtime.js';
import { buildTopology } from './topology.js';

const { boundaries, settings } = workerData as TopologyData;
const topology = await buildTopology(boundaries, settings, silentLog);
const runtime = new EmbeddedRuntime(topology, new MemoryStore(), { mode: 'replay' });

export default answering((arrivals: Arrivals) => sight(runtime, arrivals));
