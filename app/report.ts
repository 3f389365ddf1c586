import type { Report } from '../lib/reports/report.js';
import { boundariesFor, directoryFor } from '../lib/runtime/pinned-boundaries.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import { openReport } from '../services/api/report.js';

/** The report that a command's flags ask of stored state. */
export async function storedReport(
  state: StateReader,
  flags: Parameters<typeof openReport>[1],
): Promise<Report> {
  const source = {
    state,
    directory: await directoryFor(state),
    boundaries: () => boundariesFor(state),
    simulated: false,
  };
  return openReport(source, flags, '--');
}
