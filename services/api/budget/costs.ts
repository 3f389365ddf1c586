// The most memory, in MiB, that each request may take while it is answered. `bench/figures/bounds.ts` checks the sum.
import type { FastifyRequest } from 'fastify';
import { GUEST_ROUTE } from '../../../lib/runtime/embedded/guest.js';
import { isSmallUpload } from '../../ingest/index.js';
import { MOST_LIMIT, USUAL_LIMIT } from '../feature-list.js';
import type { Body } from './body.js';

export const MIB = 2 ** 20;
/** A request that costs no more than this never waits behind a larger one. */
export const SMALL_MIB = 4;
const UPLOAD_MIB = 112;

interface Query {
  format?: string;
  by?: string;
  county?: string;
  limit?: number;
  offset?: number;
}

function totalsCost({ format = 'json', by = 'county', county }: Query): number {
  if (format !== 'json' && format !== 'csv') return 96;
  return county !== undefined || by === 'county' ? SMALL_MIB : 24;
}

const listCost = ({ limit = 0, offset = 0 }: Query): number => 12 + (limit + offset) / 1000;

const READ_COSTS: Partial<Record<string, (query: Query) => number>> = {
  '/v1/counties': totalsCost,
  '/v1/counties/:geoid/months': (query) => totalsCost({ ...query, county: '' }),
  '/v1/detections': ({ format }) => (format === 'parquet' ? 96 : 16),
  '/v1/fires': listCost,
  '/v1/wildfires': (query) =>
    query.format === 'xlsx' ? 96 : listCost({ limit: query.format ? MOST_LIMIT : USUAL_LIMIT, ...query }),
  '/v1/incidents': listCost,
  '/v1/alerts': ({ limit = 0 }) => limit / 250,
  '/v1/messages': ({ limit = 0 }) => 8 + limit / 100,
  '/v1/rejections': ({ limit = 0 }) => limit / 250,
  '/v1/alerts.atom': () => 16,
  '/v1/alerts.cap': () => 16,
  '/v1/alerts.cap/:id': () => 16,
  '/v1/report': () => 48,
  '/v1/watch-areas': () => 48,
  // These hold nothing of their own, and streams have their own limit.
  '/v1/alerts/stream': () => 0,
  '/v1/boundaries': () => 0,
};

/** Monitoring and the page's files cost nothing, so they never wait. */
export function costOf({ routeOptions: { url = '' }, body, query }: FastifyRequest): number {
  if (url === GUEST_ROUTE) return UPLOAD_MIB;
  if (!url.startsWith('/v1/')) return 0;
  if (body !== undefined && url !== '/v1/mutes')
    return isSmallUpload((body as Body).content) ? SMALL_MIB : UPLOAD_MIB;
  return READ_COSTS[url]?.(query as Query) ?? SMALL_MIB;
}
