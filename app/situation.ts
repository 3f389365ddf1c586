import { CountyDirectory } from '../lib/domain/counties/directory.js';
import { boundariesFor } from '../lib/runtime/pinned-boundaries.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import type { Log } from '../lib/support/log.js';
import {
  Extents,
  parseWatchAreas,
  reportedArea,
  writeSituation,
  type DeliverySettings,
} from '../services/notifier/index.js';
import { Forecaster } from '../services/outlooks/index.js';

/** The situation report that a command's flags ask of stored state. */
export async function storedSituation(
  state: StateReader,
  flags: { area?: string; state?: string; county?: string; format: 'text' | 'html' },
  {
    watchAreas,
    units,
    publicUrl,
    models,
  }: Pick<DeliverySettings, 'watchAreas' | 'units' | 'publicUrl' | 'models'>,
  log: Log,
): Promise<string> {
  const boundaries = await boundariesFor(state);
  const directory = new CountyDirectory(boundaries.shapes);
  const areas = flags.area === undefined ? [] : await parseWatchAreas(watchAreas, directory, log);
  const extents = new Extents(new Forecaster({ models }, log));
  const context = { state, boundaries, directory, units, publicUrl, extents };
  const area = reportedArea(flags, areas, directory);
  return writeSituation({ ...context, now: Date.now(), mode: 'live' }, area, flags.format);
}
