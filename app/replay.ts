import { CountyDirectory } from '../lib/domain/counties/directory.js';
import type { Alert } from '../lib/domain/messages/alert.js';
import { JUDGED_HOUR, type Zone } from '../lib/domain/outlooks/outlook.js';
import { replay, type ReplayObserver } from '../lib/runtime/embedded/replay.js';
import { arrivalMs } from '../lib/runtime/sorter.js';
import type { Receipt } from '../lib/runtime/stage.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { storedDays } from '../services/aggregator/index.js';
import { listOptionsOf } from '../services/ingest/index.js';
import { DeliveryPreview, type PreviewedMessage } from '../services/notifier/index.js';
import { Forecaster, burningWildfires } from '../services/outlooks/index.js';
import { readListings, reportMerged } from '../services/registrar/index.js';
import { loadFiles, type LoadPlan } from './load.js';
import { openEmbedded } from './open-runtime.js';
import type { deliverySettings, readSettings, topologySettings } from './settings.js';

export interface ReplayOptions {
  /** A data folder to keep the totals and fires in. */
  data?: string;
  /** A file of incidents' listings, which are fed among the rows at their own times. */
  listings?: string;
  /** Called once the input has proved readable. `goesOn` says that the folder holds rows already. */
  onStart(goesOn: boolean): void;
  onAlerts(alerts: Alert[]): void;
  /** Hears what the config's channels and watch areas would have been sent. */
  onMessage?: (message: PreviewedMessage) => void;
  /** Hears the zones of each burning wildfire, at 14:00 UTC of each day. */
  onZones?: (zones: Zone[]) => void;
}

/** Feeds the rows of files as they once arrived, and hands on the alerts that they would have raised. */
export async function replayFiles(
  paths: string[],
  settings: Values<typeof topologySettings & typeof readSettings & typeof deliverySettings>,
  options: ReplayOptions,
  log: Log,
): Promise<Receipt> {
  const listings =
    options.listings === undefined
      ? []
      : await readListings(options.listings, log, listOptionsOf(settings, true));
  const { runtime, boundaries } = await openEmbedded(options.data, settings, { mode: 'replay', log });
  let preview: DeliveryPreview | undefined;
  const observe: ReplayObserver = ({ now, outputs }, state, nextAt) =>
    preview?.observe(state, now, Boolean(outputs.alerts?.length), nextAt);
  const forecaster = new Forecaster(settings, log);
  const look = async (state: StateReader, now: number): Promise<void> => {
    for (const wildfire of await burningWildfires(state, now))
      options.onZones?.((await forecaster.outlookOf(state, wildfire, now))?.features ?? []);
  };
  const daily = options.onZones && { hour: JUDGED_HOUR, look };
  const plan: LoadPlan = {
    paths,
    settings,
    order: arrivalMs,
    async *feed(batches) {
      options.onStart((await storedDays(runtime.state)) !== undefined);
      for await (const outcomes of replay(runtime, batches, observe, listings, daily)) {
        options.onAlerts(outcomes.flatMap(({ outputs }) => outputs.alerts ?? []));
        yield* outcomes.map(({ receipt }) => receipt);
      }
      await preview?.finish(runtime.state);
      await reportMerged(runtime.state, listings, log);
    },
  };
  try {
    if (options.onMessage)
      preview = new DeliveryPreview(settings, new CountyDirectory(boundaries.shapes), options.onMessage);
    await preview?.start(runtime.state, log);
    return await loadFiles(runtime, plan, log);
  } finally {
    await runtime.close();
  }
}
