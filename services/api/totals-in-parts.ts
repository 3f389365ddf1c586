import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { countyTotals, type TotalsQuery, type TotalsRow } from '../aggregator/index.js';
import type { ApiContext } from './context.js';

const CHUNK = 500;

/** Whether the answer can have millions of rows. */
export const isLong = ({ by, county }: { by?: string; county?: string }): boolean =>
  county === undefined && (by === 'day' || by === 'month' || by === 'year');

/** The rows of `countyTotals`, in their order, a few dozen counties at a time: those whose GEOIDs start alike. */
export async function* totalsInParts(
  { runtime, directory }: ApiContext,
  query: TotalsQuery,
): AsyncGenerator<TotalsRow[]> {
  const prefixes = new Set(directory.all.map(({ geoid }) => geoid.slice(0, 3)));
  for (const prefix of [...prefixes].sort()) {
    if (!prefix.startsWith(query.stateFips ?? '')) continue;
    const rows = await countyTotals(runtime.state, directory, { ...query, stateFips: prefix });
    for (let start = 0; start < rows.length; start += CHUNK) yield rows.slice(start, start + CHUNK);
    await yieldToOthers();
  }
}
