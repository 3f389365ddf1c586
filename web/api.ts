// What the page reads from the API.
import type { Feature, Polygon } from 'geojson';
import type { Alert as AlertMessage } from '../lib/domain/messages/alert.js';

export interface Status {
  version: string;
  simulated: boolean;
  now: string;
  first_day: string | null;
  last_day: string | null;
  writes: 'open' | 'token' | 'closed';
  notice: string;
}

export interface Source {
  name: string;
  title: string;
  status: 'waiting' | 'ok' | 'failing';
  error: string | null;
  age_seconds: number | null;
}

export interface Total {
  geoid: string;
  name: string;
  state: string;
  detections: number;
  fire_intensity: number;
  peak_frp_mw: number;
}

export interface MonthTotal extends Total {
  year_month: string;
  predicted_intensity?: { fire_intensity: number; model_version: string } | null;
}

export interface DayTotal extends Total {
  date: string;
}

export interface NextDay {
  frp_mw: number;
  last_24h_frp_mw: number;
  model_version: string;
}

export interface CountyOutlook extends Omit<NextDay, 'frp_mw'> {
  geoid: string;
  next_day_frp_mw: number;
}

export interface Pass {
  time: string;
  satellite: string;
  frp_mw: number | null;
  area_km2: number;
}

export interface FireFacts {
  id: string;
  active: boolean;
  first_detected_at: string;
  last_detected_at: string;
  latitude: number;
  longitude: number;
  geoid: string;
  geoids: string[];
  county: string;
  state: string;
  detections: number;
  goes_detections: number;
  fire_intensity: number;
  peak_frp_mw: number;
  area_km2: number;
  growth_km2_24h: number;
  probability: number | null;
  reasons?: string[];
  static_heat?: boolean;
  model?: string | null;
  size_class?: {
    probabilities: Record<string, number | undefined>;
    model_version: string;
  } | null;
  next_day?: NextDay | null;
  timeline?: Pass[];
}

export type Fire = Feature<Polygon, FireFacts>;

export interface Fires {
  numberMatched: number;
  features: Fire[];
}

export interface Alert extends AlertMessage {
  sequence: number;
}

export interface Receipt {
  read: number;
  accepted: number;
  duplicate: number;
  outside: number;
  rejected: number;
  rejections?: { line: number; reason: string }[];
  warnings?: string[];
}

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
export async function request<Answer>(url: string, init?: RequestInit): Promise<Answer> {
  const response = await fetch(url, init).catch(() => undefined);
  if (!response) throw new ApiError(0, 'The service does not answer.');
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok && body !== undefined) return body as Answer;
  const { message = `The service's answer (status ${response.status}) could not be read.` } = (body ??
    {}) as { message?: string };
  throw new ApiError(response.status, message);
}
