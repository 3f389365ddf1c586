import type { Sheet } from '../lib/reports/sheet.js';
import { boundariesFor, directoryFor } from '../lib/runtime/pinned-boundaries.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import { parseDayRange } from '../lib/support/time.js';
import { missingFires } from '../services/api/missing-fires.js';
import { wildfireSheet, type SheetQuery } from '../services/api/wildfire-sheet.js';
import { asOf } from '../services/wildfires/index.js';

/** The table that a command's flags ask of stored state. Without dates, it is of all days. */
export async function storedWildfires(
  state: StateReader,
  flags: SheetQuery,
): Promise<{ sheet: Sheet; asOf: number; missing: Awaited<ReturnType<typeof missingFires>> }> {
  const days = parseDayRange(flags, '--');
  const context = {
    runtime: { state },
    directory: await directoryFor(state),
    boundaries: await boundariesFor(state),
    mode: 'live' as const,
  };
  const view = { asOf: await asOf(state, Date.now()) };
  return {
    ...view,
    sheet: await wildfireSheet(context, { ...flags, isPast: true }, view),
    missing: await missingFires(state, days),
  };
}
