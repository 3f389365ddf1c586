// What the page reads from the API. The types are those of the server's own schemas.
import type { Alert as AlertMessage } from '../lib/domain/messages/alert.js';
import type { WildfireDetail, WildfireFeature } from '../services/api/answers/wildfires.js';

export type { FirePixels as Pixels } from '../services/api/answers/fires.js';
export type { Channel, Message, Mute } from '../services/api/answers/messages.js';
export type { Basemap, PageSettings } from '../services/api/answers/page.js';
export type { CountyPrediction, NextDay } from '../services/api/answers/predictions.js';
export type { Receipt } from '../services/api/answers/receipt.js';
export type { Source, Status } from '../services/api/answers/status.js';
export type { Coverage, Total, Unusual } from '../services/api/answers/totals.js';
export type { WatchAreaAnswer as WatchArea } from '../services/api/answers/watch-areas.js';
export type { Weather } from '../services/api/answers/weather.js';
export type {
  WildfireDetail,
  WildfireFeature as Wildfire,
  WildfireList as Wildfires,
} from '../services/api/answers/wildfires.js';

export type WildfireFacts = WildfireFeature['properties'];
export type DetailFacts = WildfireDetail['properties'];
export type Pass = DetailFacts['timeline'][number];
export type Alert = AlertMessage & { sequence: number };

export type Query = Record<string, string | number | undefined>;

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

export class ApiError extends Error {
  constructor(
    /** Zero if no answer came. */
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Rejects with the service's own words, where it gave any. */
export async function request<Body>(url: string, init?: RequestInit): Promise<Body> {
  const response = await fetch(url, init).catch(() => undefined);
  if (!response) throw new ApiError(0, 'The service does not answer.');
  if (response.status === 204) return undefined as Body;
  const isPage = response.ok && url.startsWith('v1/report?');
  const body: unknown = await (isPage ? response.text() : response.json()).catch(() => undefined);
  if (response.ok && body !== undefined) return body as Body;
  const { message = `The service's answer (status ${response.status}) could not be read.` } = (body ??
    {}) as { message?: string };
  throw new ApiError(response.status, message);
}

const PATIENCE_MS = 60_000;

/** A GET that fails if it hangs, so that nothing stays "loading". */
export async function read<Body>(url: string, left: AbortSignal, headers?: HeadersInit): Promise<Body> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, PATIENCE_MS);
  left.addEventListener('abort', abort);
  try {
    return await request<Body>(url, { signal: stop.signal, headers });
  } finally {
    clearTimeout(timer);
    left.removeEventListener('abort', abort);
  }
}
