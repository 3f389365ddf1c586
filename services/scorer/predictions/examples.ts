// What each model is shown. The trainer's example builders call these same functions.
import { CONDITIONS, isGeostationary } from '../../../lib/domain/detections/codes.js';
import type { Fire } from '../../../lib/domain/messages/fire.js';
import { dayOfYear } from '../../../lib/ml/models/dates.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE } from '../../../lib/support/time.js';
import type { TotalsRow } from '../../aggregator/index.js';
import { livePasses, type FirePass, type FoundFire } from '../../tracker/index.js';

type Example<Columns extends readonly string[]> = Record<Columns[number], number>;

/** FPA FOD's names. */
export const SIZE_COLUMNS = ['LATITUDE', 'LONGITUDE', 'DISCOVERY_DATE', 'DISCOVERY_DOY'] as const;

/** FPA FOD's dates are local, so the first detection's is taken in solar time. */
export function sizeExample({ latitude, longitude, first_detected_at }: Fire): Example<typeof SIZE_COLUMNS> {
  const day = Math.floor(first_detected_at / MS_PER_DAY + longitude / 360);
  return { LATITUDE: latitude, LONGITUDE: longitude, DISCOVERY_DATE: day, DISCOVERY_DOY: dayOfYear(day) };
}

export const MONTH_COLUMNS = ['geoid', 'state', 'year_month', ...CONDITIONS] as const;

export function monthExample({ geoid, state, year_month, conditions }: TotalsRow): object {
  return { geoid, state, year_month, ...conditions };
}

export const NEXT_DAY_COLUMNS = [
  'frp_24h_mw',
  'frp_day_before_mw',
  'night_share_24h',
  'latest_frp_mw',
  'goes_24h_mwh',
  'goes_6h_mwh',
  'quiet_hours',
  'age_hours',
  'days_seen',
  'pixels',
  'growth_km2_24h',
  'solar_hour',
  'latitude',
  'longitude',
] as const;

const within = (passes: readonly FirePass[], fromMs: number, toMs: number): FirePass[] =>
  passes.filter(({ minute }) => minute * MS_PER_MINUTE > fromMs && minute * MS_PER_MINUTE <= toMs);

const sumOf = (passes: readonly FirePass[], field: 'frpKw' | 'detections' | 'atNight'): number =>
  passes.reduce((sum, pass) => sum + pass[field], 0);

const polarOf = (passes: readonly FirePass[]): FirePass[] =>
  passes.filter(({ satellite }) => !isGeostationary(satellite));

/** FRP as county totals count it: summed over the polar passes after `fromMs`, through `toMs`. */
export const polarFrpMw = (passes: readonly FirePass[], fromMs: number, toMs: number): number =>
  sumOf(polarOf(within(passes, fromMs, toMs)), 'frpKw') / 1000;

/** Each hour counts with its mean scan, so that neither the scan rate nor a second satellite adds energy. */
function goesEnergyMwh(passes: readonly FirePass[]): number {
  const hours = new Map<number, { frpKw: number; scans: number }>();
  for (const { satellite, minute, frpKw, withFrp } of passes) {
    if (!isGeostationary(satellite) || withFrp === 0) continue;
    const hour = Math.floor(minute / 60);
    const before = hours.get(hour) ?? { frpKw: 0, scans: 0 };
    hours.set(hour, { frpKw: before.frpKw + frpKw, scans: before.scans + 1 });
  }
  return [...hours.values()].reduce((sum, { frpKw, scans }) => sum + frpKw / scans, 0) / 1000;
}

export function nextDayExample({ fire, record }: FoundFire, now: number): Example<typeof NEXT_DAY_COLUMNS> {
  const passes = livePasses(record);
  const ago = (hours: number): number => now - hours * MS_PER_HOUR;
  const lastDay = polarOf(within(passes, ago(24), now));
  const latestMs = (polarOf(passes).at(-1)?.minute ?? NaN) * MS_PER_MINUTE;
  const solarDay = (ms: number): number => ms / MS_PER_DAY + fire.longitude / 360;
  return {
    frp_24h_mw: sumOf(lastDay, 'frpKw') / 1000,
    frp_day_before_mw: polarFrpMw(passes, ago(48), ago(24)),
    night_share_24h: sumOf(lastDay, 'atNight') / sumOf(lastDay, 'detections'),
    // The polar satellites come by in a group, within about three hours.
    latest_frp_mw: polarFrpMw(passes, latestMs - 3 * MS_PER_HOUR, latestMs),
    goes_24h_mwh: goesEnergyMwh(within(passes, ago(24), now)),
    goes_6h_mwh: goesEnergyMwh(within(passes, ago(6), now)),
    quiet_hours: (now - fire.last_detected_at) / MS_PER_HOUR,
    age_hours: (now - fire.first_detected_at) / MS_PER_HOUR,
    days_seen: new Set(
      within(passes, ago(120), now).map(({ minute }) => Math.floor(solarDay(minute * MS_PER_MINUTE))),
    ).size,
    pixels: fire.pixels,
    growth_km2_24h: fire.growth_km2_24h,
    solar_hour: (solarDay(now) % 1) * 24,
    latitude: fire.latitude,
    longitude: fire.longitude,
  };
}
