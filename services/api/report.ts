import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { stateOfGeoid } from '../../lib/domain/counties/states.js';
import type { Grouping, Report, Total } from '../../lib/reports/report.js';
import { placeLabels, scopeOf } from '../../lib/reports/scope.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import {
  countyTotals,
  coverageOf,
  excludedParts,
  parseTotalsQuery,
  storedDays,
  type TypedTotalsQuery,
} from '../aggregator/index.js';

export interface ReportSource {
  state: StateReader;
  directory: CountyDirectory;
  boundaries: () => Promise<Boundaries>;
  simulated: boolean;
  maxRows?: number;
}

/** Checks what a user typed, and gives the report that it asks for. `prefix` is `--` on the command line. */
export async function openReport(
  { state, maxRows, ...source }: ReportSource,
  typed: TypedTotalsQuery & { allColumns?: boolean; labelled?: boolean },
  prefix = '',
): Promise<Report> {
  const { directory } = source;
  const query = parseTotalsQuery(typed, directory, prefix);
  const usState = query.stateFips === undefined ? undefined : stateOfGeoid(query.stateFips);
  const stored = await storedDays(state);
  const [from, to] = [query.from ?? stored?.from, query.to ?? stored?.to];
  // Each grouping is read once, so that a table and its chart agree while a service writes.
  const read: Partial<Record<Grouping, Promise<Total[]>>> = {};
  const days = (from ?? 0) > (to ?? Infinity) ? query : { from, to };
  const { labelled = false, satellite = 'polar' } = typed;
  const filters = { ...placeLabels(typed, directory), satellite, exclude: excludedParts(query).join() };
  return {
    ...source,
    scope: labelled ? scopeOf(days, filters) : undefined,
    by: typed.by ?? 'county',
    county: query.geoid === undefined ? undefined : directory.get(query.geoid),
    state: usState,
    stateLabel: typed.state?.trim().toUpperCase() === usState?.code ? usState?.code : usState?.name,
    days,
    allColumns: labelled || (typed.allColumns ?? false),
    withParts: labelled || typed.exclude !== undefined,
    excluded: excludedParts(query),
    coverage: async () =>
      (await coverageOf(state, directory, query)).satellites.flatMap(({ spans }) => spans),
    totals: (by) => (read[by] ??= countyTotals(state, directory, { ...query, by, maxRows })),
  };
}
