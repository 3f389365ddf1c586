import type { RedFlag, Weather } from '../../../lib/domain/messages/weather.js';
import { jsonTable, type StateReader } from '../../../lib/runtime/store/table.js';
import { MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';

export type Conditions = Omit<Weather, 'valid_at' | 'fetched_at' | 'red_flag'>;

/** Here and below, times are milliseconds since 1970. */
export interface Forecast {
  fetchedAt: number;
  /** One entry for each hour from `from`. */
  from: number;
  hours: Conditions[];
}

export interface Flag {
  event: RedFlag['event'];
  from: number;
  to: number;
}

export interface StoredWeather {
  forecast?: Forecast;
  flags: Flag[];
  flagsFetchedAt?: number;
}

/** Whom the weather is for. An incident without heat has no fire's id. */
export interface Subject {
  fire_id?: string | null;
  incident_id?: string | null;
}

export const storedWeather = jsonTable<StoredWeather>('weather', 1);

export const keysOf = ({ fire_id, incident_id }: Subject): string[] => [
  ...(fire_id ? [`fire/${fire_id}`] : []),
  ...(incident_id ? [`incident/${encodeURIComponent(incident_id)}`] : []),
];

export const UNKNOWN: Conditions = {
  wind_kmh: null,
  gust_kmh: null,
  wind_from_degrees: null,
  humidity_percent: null,
  temperature_c: null,
};

function redFlagAt(flags: readonly Flag[], now: number): RedFlag | null {
  const isWatch = (flag: Flag): number => Number(flag.event !== 'Red Flag Warning');
  const [flag] = flags
    .filter(({ to }) => to > now)
    .sort((a, b) => Math.max(a.from, now) - Math.max(b.from, now) || isWatch(a) - isWatch(b));
  if (!flag) return null;
  return {
    event: flag.event,
    starts_at: isoOfMs(flag.from),
    ends_at: isoOfMs(flag.to),
    in_effect: flag.from <= now,
  };
}

/** Null without an open alert, before the first fetch, and once what was fetched has run out. */
export async function weatherOf(state: StateReader, subject: Subject, now: number): Promise<Weather | null> {
  const keys = keysOf(subject);
  const stored = keys.length > 0 ? (await state.getMany(storedWeather, keys)).find(Boolean) : undefined;
  if (!stored) return null;
  const { forecast, flags, flagsFetchedAt = now } = stored;
  const conditions = forecast?.hours[Math.floor((now - forecast.from) / MS_PER_HOUR)];
  const red_flag = redFlagAt(flags, now);
  if (!conditions && !red_flag) return null;
  return {
    valid_at: isoOfMs(now - (now % MS_PER_HOUR)),
    fetched_at: isoOfMs(conditions ? forecast.fetchedAt : flagsFetchedAt),
    ...(conditions ?? UNKNOWN),
    red_flag,
  };
}
