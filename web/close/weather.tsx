import type { VNode } from 'preact';
import type { Weather } from '../api.js';
import { time, whole } from '../format.js';
import { Facts, Section } from '../parts/layout.js';
import { mph, windOf } from './words.js';

/** The arrow flies with the wind. */
export function Wind({ weather }: { weather: Weather }): VNode | null {
  const { wind_kmh, wind_from_degrees } = weather;
  if (wind_kmh === null) return null;
  return (
    <p class="card wind" role="img" aria-label={`Wind ${windOf(weather)}`}>
      {wind_from_degrees !== null && (
        <svg viewBox="-10 -10 20 20">
          <path d="M0 9 6-8 0-4-6-8Z" transform={`rotate(${wind_from_degrees})`} />
        </svg>
      )}
      Wind {mph(wind_kmh)}
    </p>
  );
}

export function WeatherNow({ weather, zone }: { weather?: Weather | null; zone: string }): VNode | null {
  if (!weather) return null;
  const { red_flag: flag, humidity_percent: humidity, temperature_c: celsius, valid_at } = weather;
  return (
    <Section
      title="Weather at the fire"
      note={`The National Weather Service's forecast for ${time(valid_at, zone)}`}
    >
      {flag && (
        <p class="warning">
          <b>{flag.event}</b>
          {!flag.in_effect && ` from ${time(flag.starts_at, zone)}`}
          {` until ${time(flag.ends_at, zone)}`}
        </p>
      )}
      <Facts
        facts={[
          ['Wind', windOf(weather)],
          ['Humidity', humidity !== null && `${whole(humidity)}%`],
          ['Temperature', celsius !== null && `${whole(1.8 * celsius + 32)} °F`],
        ]}
      />
    </Section>
  );
}
