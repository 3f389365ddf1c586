import fc from 'fast-check';
import { fromRecords } from '../../lib/domain/detections/record.js';

/** A made-up detection in Riverside County, CA, unless told otherwise. */
export const row = ({ at = '2026-07-06T10:00Z', ...fields } = {}) => ({
  latitude: 33.7,
  longitude: -116.7,
  acquired_at: Date.parse(at),
  satellite: 'NOAA-20',
  tier: 'nrt',
  frp_mw: 10,
  confidence: null,
  brightness_k: null,
  daynight: null,
  source_type: null,
  copy: 0,
  geoid: null,
  first_seen: null,
  conditions: null,
  ...fields,
});

/** `count` rows in distinct pixels, in a line to the north. */
export const line = (count, fields = {}) =>
  Array.from({ length: count }, (_, index) =>
    row({ ...fields, latitude: (fields.latitude ?? 33.7) + index * 0.004 }),
  );

export const intakeOf = (rows) => ({ detections: fromRecords(rows), rejections: [] });

const SHORT = { 'NOAA-20': 'N20', 'NOAA-21': 'N21', 'GOES-18': 'G18', 'GOES-19': 'G19' };
const VERSIONS = { urt: '2.0URT', rt: '2.0RT', nrt: '2.0NRT', standard: '2' };

export const FIRMS_HEADER = 'latitude,longitude,acq_date,acq_time,satellite,version,frp';

export function firmsCsv(rows) {
  const lines = rows.map(({ latitude, longitude, acquired_at, satellite, tier, frp_mw }) => {
    const iso = new Date(acquired_at).toISOString();
    const time = iso.slice(11, 16).replace(':', '');
    return [
      latitude.toFixed(5),
      longitude.toFixed(5),
      iso.slice(0, 10),
      time,
      SHORT[satellite] ?? satellite,
      VERSIONS[tier],
      frp_mw,
    ].join();
  });
  return `${[FIRMS_HEADER, ...lines].join('\n')}\n`;
}

/** Rows crowded around a state line, a month's end and the gap that closes a fire, so that every rule meets. */
export const crowdedRows = fc.array(
  fc
    .record({
      north: fc.integer({ min: -12, max: 12 }),
      east: fc.integer({ min: -12, max: 12 }),
      day: fc.constantFrom(0, 0, 0, 2, 5, 10),
      minute: fc.integer({ min: -14, max: 14 }),
      satellite: fc.constantFrom('NOAA-20', 'NOAA-20', 'NOAA-21', 'GOES-18'),
      tier: fc.constantFrom('urt', 'rt', 'nrt', 'standard'),
      frp_mw: fc.constantFrom(null, 0.1, 0.2, 7.35),
    })
    .map(({ north, east, day, minute, ...fields }) =>
      row({
        ...fields,
        latitude: Math.round(4_100_000 + north * 600) / 1e5,
        longitude: Math.round(-12_000_000 + east * 800) / 1e5,
        acquired_at: Date.parse('2026-07-01T00:00Z') + (day * 1440 + minute) * 60_000,
      }),
    ),
  { minLength: 1, maxLength: 60, size: 'max' },
);

/** The same rows in another order, some of them again, cut into batches. */
export const deliveriesOf = (rows) =>
  fc
    .subarray(rows)
    .chain((again) => fc.shuffledSubarray([...rows, ...again], { minLength: rows.length + again.length }))
    .chain((all) =>
      fc.array(fc.boolean(), { minLength: all.length, maxLength: all.length }).map((cuts) => {
        const batches = [[]];
        all.forEach((record, index) => (cuts[index] ? batches.push([record]) : batches.at(-1).push(record)));
        return batches;
      }),
    );
