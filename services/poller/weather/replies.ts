// What the replies of api.weather.gov mean.
import { MS_PER_HOUR } from '../../../lib/support/time.js';
import { FeedError } from '../feed.js';
import { UNKNOWN, type Conditions, type Flag, type Forecast } from './stored.js';

/** Where the service files a position. */
export interface Place {
  /** Such as `TAE/58,65`. */
  grid: string;
  /** The fire weather zone, whose numbers differ from those of the forecast zones. */
  zone?: string;
}

export interface PointReply {
  properties?: { gridId?: unknown; gridX?: unknown; gridY?: unknown; fireWeatherZone?: unknown };
}

interface Layer {
  uom?: string;
  values?: { validTime: string; value: number | null }[];
}

export interface GridReply {
  properties?: Record<string, Layer | undefined>;
}

export interface AlertsReply {
  features?: {
    properties: {
      event: Flag['event'];
      status?: string;
      messageType?: string;
      affectedZones?: string[];
      parameters?: { VTEC?: string[] };
    } & Partial<Record<'onset' | 'effective' | 'ends' | 'expires', string | null>>;
  }[];
}

export const FLAG_EVENTS: readonly Flag['event'][] = ['Red Flag Warning', 'Fire Weather Watch'];

/** While the service is away, a stored forecast serves this long. */
const HOURS_KEPT = 12;

/** A value outside its bounds is a placeholder or a mistake, and so unknown. */
const LAYERS: Record<keyof Conditions, [name: string, unit: string, least: number, most: number]> = {
  wind_kmh: ['windSpeed', 'km_h-1', 0, 350],
  gust_kmh: ['windGust', 'km_h-1', 0, 420],
  wind_from_degrees: ['windDirection', 'degree_(angle)', 0, 360],
  humidity_percent: ['relativeHumidity', 'percent', 0, 100],
  temperature_c: ['temperature', 'degC', -70, 60],
};

const zoneOf = (url: unknown): string | undefined => /\/zones\/fire\/(\w+)$/.exec(String(url))?.[1];

/** The reply's links name the public host, so only their ids are used. Undefined where there is no forecast. */
export function placeOf({ properties }: PointReply): Place | undefined {
  if (!properties) throw new FeedError('the reply has no properties');
  const grid = `${String(properties.gridId)}/${String(properties.gridX)},${String(properties.gridY)}`;
  return /^\w+\/\d+,\d+$/.test(grid) ? { grid, zone: zoneOf(properties.fireWeatherZone) } : undefined;
}

/** `2022-02-03T21:00:00+00:00/P1DT6H` */
function holds(validTime: string, at: number): boolean {
  const [start, duration] = validTime.split('/');
  const [, days = 0, hours = 0, minutes = 0] = /^P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?/.exec(duration) ?? [];
  const sinceMs = at - Date.parse(start);
  return sinceMs >= 0 && sinceMs < (24 * Number(days) + Number(hours) + Number(minutes) / 60) * MS_PER_HOUR;
}

export function forecastOf({ properties = {} }: GridReply, now: number): Forecast {
  const from = now - (now % MS_PER_HOUR);
  const hours = Array.from({ length: HOURS_KEPT }, () => ({ ...UNKNOWN }));
  for (const field of Object.keys(LAYERS) as (keyof Conditions)[]) {
    const [name, unit, least, most] = LAYERS[field];
    const { uom = '', values = [] } = properties[name] ?? {};
    if (values.length > 0 && !uom.endsWith(`:${unit}`))
      throw new FeedError(`${name} is in "${uom}", not ${unit}`);
    hours.forEach((conditions, hour) => {
      const value = values.find(({ validTime }) => holds(validTime, from + hour * MS_PER_HOUR))?.value;
      if (typeof value === 'number' && value >= least && value <= most)
        conditions[field] = Math.round(value * 10) / 10;
    });
  }
  const known = hours.findLastIndex((conditions) =>
    Object.values(conditions).some((value) => value !== null),
  );
  if (known < 0) throw new FeedError('the forecast does not cover the present');
  return { fetchedAt: now, from, hours: hours.slice(0, known + 1) };
}

/** By fire weather zone, since these alerts have no geometry. */
export function flagsOf({ features }: AlertsReply): Map<string, Flag[]> {
  if (!Array.isArray(features)) throw new FeedError('the reply has no features');
  const flags = new Map<string, Flag[]>();
  for (const { properties: alert } of features) {
    // A watch that became a warning, or one that was called off, stays listed for a while.
    const isOver =
      alert.messageType === 'Cancel' || /^\/O\.(CAN|UPG|EXP)/.test(alert.parameters?.VTEC?.[0] ?? '');
    if (isOver || !FLAG_EVENTS.includes(alert.event) || (alert.status ?? 'Actual') !== 'Actual') continue;
    // `expires` is when the message is due to be renewed, often before the event has begun.
    const [from, to] = [alert.onset ?? alert.effective, alert.ends ?? alert.expires].map((at) =>
      Date.parse(at ?? ''),
    );
    if (!(from < to)) continue;
    for (const zone of (alert.affectedZones ?? []).flatMap((url) => zoneOf(url) ?? []))
      flags.set(zone, [...(flags.get(zone) ?? []), { event: alert.event, from, to }]);
  }
  return flags;
}
