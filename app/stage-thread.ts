// The far end of a `StageThread`: the same topology over the same data folder.
import { workerData } from 'piscina';
import { shippedBoundaries } from '../lib/formats/read/shipped-boundaries.js';
import { silentLog } from '../lib/support/log.js';
import { EmbeddedRuntime, type Outcome, type Step } from '../lib/runtime/embedded/runtime.js';
import { FolderStore } from '../lib/runtime/store/folder.js';
import { answering } from '../lib/support/thread.js';
import type { TopologyData } from './open-runtime.js';
import { buildTopology } from './topology.js';

const {
  folder,
  boundaries = shippedBoundaries(),
  settings,
} = workerData as TopologyData & { folder: string };
// A Buffer arrives as a plain array of bytes.
boundaries.file &&= Buffer.from(boundaries.file);
const store = FolderStore.openInThread(folder);
const runtime = new EmbeddedRuntime(await buildTopology(boundaries, settings, silentLog), store);

export default answering(async (step: Step): Promise<Outcome> => {
  store.refresh();
  const [outcome] = await runtime.run([step]);
  return { ...outcome, outputs: { alerts: outcome.outputs.alerts } };
});
