import { compassPoint } from '../../../lib/domain/geo/compass.js';
import type { Weather } from '../../../lib/domain/messages/weather.js';
import { localTime } from './local-time.js';
import { speedText, type Units } from './units.js';

const CALM_KMH = 2;

export function windOf(weather: Weather, units: Units): string | undefined {
  const { wind_kmh: kmh, gust_kmh: gustKmh, wind_from_degrees: from } = weather;
  if (kmh === null) return undefined;
  const direction = from === null ? '' : ` from the ${compassPoint(from)}`;
  const gusts = gustKmh !== null && gustKmh > kmh ? `, gusts to ${speedText(gustKmh, units)}` : '';
  return `${kmh < CALM_KMH ? 'calm' : speedText(kmh, units) + direction}${gusts}`;
}

export function weatherLines(weather: Weather, units: Units, timeZone: string): string[] {
  const wind = windOf(weather, units);
  const { humidity_percent: humidity, red_flag: flag } = weather;
  const percent = humidity === null ? undefined : `${Math.round(humidity)}%`;
  const air = wind
    ? `Wind: ${wind}${percent ? `; humidity ${percent}` : ''}`
    : percent && `Humidity: ${percent}`;
  const lines = air ? [`${air} (NWS forecast)`] : [];
  if (!flag) return lines;
  const from = flag.in_effect ? '' : ` from ${localTime(flag.starts_at, timeZone)}`;
  return [...lines, `${flag.event}${from} until ${localTime(flag.ends_at, timeZone)}`];
}
