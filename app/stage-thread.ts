// The far end of a `StageThread`: the same topology over the same data folder.
import { workerData } from 'piscina';
import type { Boundaries } from '../lib/domain/counties/boundaries.js';
import { silentLog } from '../lib/support/log.js';
import { EmbeddedRuntime, type Outcome, type Step } from '../lib/runtime/embedded/runtime.js';
import type { Values } from '../lib/support/settings/setting.js';
import { FolderStore } from '../lib/runtime/store/folder.js';
import { answering } from '../lib/support/thread.js';
import { buildTopology } from './topology.js';
import type { topologySettings } from './settings.js';

export interface StageThreadData {
  folder: string;
  boundaries: Boundaries;
  settings: Values<typeof topologySettings>;
}

const { folder, boundaries, settings } = workerData as StageThreadData;
// A Buffer arrives as a plain array of bytes.
boundaries.file &&= Buffer.from(boundaries.file);
const store = FolderStore.openInThread(folder);
const runtime = new EmbeddedRuntime(await buildTopology(boundaries, settings, silentLog), store);

export default answering(async (step: Step): Promise<Outcome> => {
  store.refresh();
  const [outcome] = await runtime.run([step]);
  return { ...outcome, outputs: { alerts: outcome.outputs.alerts } };
});
