// Reads one layer of an ArcGIS feature service, which pages its replies and sends its errors under status 200.
import { isRecord, type PlainRecord } from '../../../lib/formats/read/index.js';
import { FeedError, refusal, type PollContext } from '../feed.js';

const PAGE_RECORDS = 2000;

/** A busy day has one page. A server that ignores the offset must not be asked for ever. */
const MOST_PAGES = 20;
const MOST_PAGE_BYTES = 64 * 2 ** 20;

/** The quota is shared by all of NIFC's users, and counted by the minute. */
const QUOTA_WAIT_MS = 60_000;

class QueryError extends FeedError {
  constructor(
    readonly code: unknown,
    words: string,
  ) {
    const askedMs = 1000 * Number(/retry after (\d+) sec/i.exec(words)?.[1] ?? 0);
    super(`error ${String(code)}: ${words}`, code === 429 ? askedMs || QUOTA_WAIT_MS : 0);
  }
}

function jsonOf(body: Buffer): PlainRecord | undefined {
  try {
    const value: unknown = JSON.parse(body.toString());
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export interface Layer {
  /** Of the folder of services. */
  base: string;
  service: string;
  /** What is read of it. A reply that lacks one of the `needed` has changed its format. */
  fields: { needed: readonly string[]; others: readonly string[] };
  parameters?: Record<string, string>;
  mostPages?: number;
  /** Asks again for a page that failed. The live feeds leave that to their next poll. */
  persist?: <Result>(work: () => Promise<Result>) => Promise<Result>;
}

async function pageOf(
  context: Pick<PollContext, 'get'>,
  { base, service, parameters }: Layer,
  outFields: string,
  offset: number,
): Promise<{ features: unknown[]; hasMore: boolean }> {
  const query = new URLSearchParams({
    where: '1=1',
    outFields,
    outSR: '4326',
    orderByFields: 'OBJECTID',
    resultOffset: String(offset),
    resultRecordCount: String(PAGE_RECORDS),
    f: 'geojson',
    ...parameters,
  });
  const reply = await context.get(`${base}/${service}/FeatureServer/0/query?${query.toString()}`, {
    maxBytes: MOST_PAGE_BYTES,
  });
  const { error, features, properties, exceededTransferLimit } = jsonOf(reply.body) ?? {};
  if (isRecord(error)) {
    const words = [error.message, error.details].flat().filter((text) => typeof text === 'string');
    throw new QueryError(error.code, words.join(' '));
  }
  if (!reply.ok || !Array.isArray(features)) throw refusal(reply, 'a whole list of features');
  const hasMore = exceededTransferLimit ?? (isRecord(properties) && properties.exceededTransferLimit);
  return { features, hasMore: hasMore === true };
}

export interface Page {
  features: unknown[];
  /** The needed fields that no feature has. A field without a value is there, as null. */
  absent: string[];
  /** The others that the server no longer knows. */
  dropped: string[];
}

export const lackOf = (absent: readonly string[]): string =>
  `the reply has no field ${absent.join(' or ')}, which NIFC may have renamed`;

/** The layer's GeoJSON features, a page at a time. */
export async function* pagesOf(context: Pick<PollContext, 'get'>, layer: Layer): AsyncGenerator<Page> {
  const { needed, others } = layer.fields;
  const { mostPages = MOST_PAGES, persist = (work) => work() } = layer;
  let outFields = [...needed, ...others].join();
  const pageAt = (offset: number): ReturnType<typeof pageOf> =>
    pageOf(context, layer, outFields, offset).catch((error: unknown) => {
      if (!(error instanceof QueryError && error.code === 400) || outFields === '*') throw error;
      // One field that NIFC has renamed fails the whole query, and the others may still be there.
      return pageOf(context, layer, (outFields = '*'), offset);
    });
  for (let page = 0, offset = 0; page < mostPages; page++) {
    const { features, hasMore } = await persist(() => pageAt(offset));
    const isAbsent = (field: string): boolean =>
      features.length > 0 &&
      !features.some(
        (feature) => isRecord(feature) && isRecord(feature.properties) && field in feature.properties,
      );
    yield {
      features,
      absent: needed.filter(isAbsent),
      dropped: outFields === '*' ? others.filter(isAbsent) : [],
    };
    if (!hasMore) return;
    if (features.length === 0) break;
    offset += features.length;
  }
  throw new FeedError('the server holds back records, however many pages are asked for');
}
