// The table of wildfires, or of their sums, that the command and the route both write.
import { wind } from '../../lib/domain/geo/winding.js';
import { DISCLAIMER } from '../../lib/domain/messages/alert.js';
import { placeLabels, scopeOf } from '../../lib/reports/scope.js';
import { hasShapes, type Sheet, type SheetRow } from '../../lib/reports/sheet.js';
import { UsageError } from '../../lib/support/errors.js';
import { parseDayRange } from '../../lib/support/time.js';
import { findWildfires } from '../wildfires/index.js';
import { STATUSES, type WildfireFeature } from './answers/wildfires.js';
import type { StoredContext } from './context.js';
import { describeWildfires, type WildfireView } from './wildfire-features.js';
import { asksForNow, matchingWildfires, searchWildfires, type WildfireSearch } from './wildfire-search.js';
import { ACRE_SUMS, sumAcres, type SumsBy } from './wildfire-sums.js';

export interface SheetQuery extends Omit<WildfireSearch, 'limit'> {
  limit?: number;
  by?: SumsBy;
  format: string;
  near?: string;
}

const CHUNK = 100;

const COLUMNS: (keyof WildfireFeature['properties'])[] = [
  ...([
    'id',
    'name',
    'kind',
    'status',
    'state',
    'county',
    'geoid',
    'size_acres',
    'size_source',
    'size_at',
  ] as const),
  ...([
    'listed_acres',
    'estimate_acres',
    'growth_acres_24h',
    'peak_growth_acres_24h',
    'containment',
  ] as const),
  ...([
    'discovered_at',
    'first_detected_at',
    'last_detected_at',
    'probability',
    'latitude',
    'longitude',
  ] as const),
  ...(['complex', 'former_names', 'together', 'geoids'] as const),
];

const KEYS: Record<SumsBy, string[]> = {
  county: ['geoid', 'county', 'state'],
  state: ['state'],
  year: ['year'],
};

const typed = (names: readonly string[]): Sheet['columns'] =>
  names.map((name) => ({
    name,
    type: /^(year|wildfires)$/.test(name)
      ? 'BIGINT'
      : /acres|itude$|^containment|^probability/.test(name)
        ? 'DOUBLE'
        : 'VARCHAR',
  }));

type Body = Pick<Sheet, 'subject' | 'columns' | 'matched' | 'chunks'>;

async function listOf(
  context: StoredContext,
  query: SheetQuery,
  view: WildfireView,
  most: number,
): Promise<Body> {
  const { ids, matched } = await searchWildfires(context, { ...query, limit: query.limit ?? most }, view);
  const shown = { ...view, asPoints: view.asPoints === true || !hasShapes(query.format) };
  return {
    subject: 'wildfires',
    columns: typed(COLUMNS),
    matched,
    async *chunks() {
      for (let start = 0; start < ids.length; start += CHUNK) {
        const wildfires = await findWildfires(context.runtime.state, ids.slice(start, start + CHUNK));
        const features = await describeWildfires(context, wildfires, shown);
        yield features.map((feature) => ({ ...feature, title: feature.properties.name ?? 'Unnamed fire' }));
      }
    },
  };
}

async function sumsOf(
  context: StoredContext,
  query: SheetQuery,
  by: SumsBy,
  view: WildfireView,
): Promise<Body> {
  const { directory, boundaries } = context;
  if (hasShapes(query.format) && by !== 'county')
    throw new UsageError(`Only sums by county have shapes. Write those by ${by} as CSV, JSON or xlsx.`);
  if (query.near ?? query.sort) throw new UsageError('Sums take neither near nor sort.');
  // Sums are of all that is stored, and not only of what is not out yet.
  const wildfires = matchingWildfires(context, { ...query, isPast: true }, view);
  const sums = await sumAcres(wildfires, by, directory.prefixOf(query), directory);
  const outlines = new Map(
    hasShapes(query.format) ? boundaries.shapes.map(({ geoid, polygons }) => [geoid, polygons]) : [],
  );
  const { offset = 0, limit = Infinity } = query;
  return {
    subject: `acres_by_${by}`,
    columns: typed([...KEYS[by], 'wildfires', ...ACRE_SUMS]),
    matched: sums.length,
    *chunks() {
      for (const sum of sums.slice(offset, offset + limit)) {
        const coordinates = wind(outlines.get(sum.geoid ?? '') ?? [], 'counterclockwise');
        const geometry: SheetRow['geometry'] =
          coordinates.length > 0 ? { type: 'MultiPolygon', coordinates } : null;
        yield [{ title: sum.county ?? 'No county', properties: sum, geometry }];
      }
    },
  };
}

/** Without a `limit`, it has the first `most` wildfires. */
export async function wildfireSheet(
  context: StoredContext,
  query: SheetQuery,
  view: WildfireView,
  most = Infinity,
): Promise<Sheet> {
  const { by, name, ids, kind, min_acres, max_acres, bbox, near, unrecorded, sort, limit, offset } = query;
  const isCurrent = !by && asksForNow(query);
  const status = query.status ?? (isCurrent ? STATUSES.filter((one) => one !== 'out').join() : undefined);
  const scope = scopeOf(parseDayRange(query), {
    ...placeLabels(query, context.directory),
    ...{ name, kind, status, min_acres, max_acres, bbox, near, within_km: view.near?.withinKm },
    ...{ unrecorded, sort, limit, offset, ids },
  });
  return {
    ...(await (by ? sumsOf(context, query, by, view) : listOf(context, query, view, most))),
    scope,
    notice: DISCLAIMER,
    simulated: context.mode === 'simulated',
  };
}
