import { UsageError } from '../../lib/support/errors.js';

/** What `--column FIELD=NAME` may name, under each spelling of FIELD. */
const FIELDS = {
  latitude: ['latitude', 'lat'],
  longitude: ['longitude', 'lon'],
  point: ['geometry'],
  date: ['date', 'acq_date'],
  time: ['time', 'acq_time'],
  stamp: ['datetime', 'acq_datetime', 'acquired_at', 'timestamp'],
  zone: ['timezone'],
  frp: ['frp', 'frp_mw'],
  satellite: ['satellite'],
  version: ['version', 'tier'],
  confidence: ['confidence'],
  brightness: ['brightness', 'bright_ti4'],
  dayNight: ['daynight'],
  sourceType: ['type'],
  geoid: ['county', 'geoid'],
  firstSeen: ['first_seen'],
};

/** The columns that the user has named, by field. */
export type Named = Partial<Record<keyof typeof FIELDS, string>>;

/** Reads pairs such as `frp=power`. What it throws follows the name of the flag or parameter. */
export function parseNamed(pairs: readonly string[]): Named {
  const named: Named = {};
  const fields = Object.keys(FIELDS) as (keyof Named)[];
  for (const pair of pairs) {
    const [, given = '', name] = /^([^=]*)=(.*\S.*)$/s.exec(pair) ?? [];
    const field = fields.find((each) => FIELDS[each].includes(given.trim().toLowerCase()));
    if (!field) {
      const known = fields.map((each) => FIELDS[each][0]).join(', ');
      throw new Error(`must be FIELD=NAME, not ${JSON.stringify(pair)}. FIELD is one of ${known}`);
    }
    if (named[field] !== undefined) throw new Error(`names two columns for ${FIELDS[field][0]}`);
    named[field] = name.trim();
  }
  if (named.stamp && (named.date ?? named.time))
    throw new Error('takes either datetime, or date and time, but not both');
  return named;
}

export function namedColumns(pairs: readonly string[] = []): Named {
  try {
    return parseNamed(pairs);
  } catch (error) {
    throw new UsageError(`column ${(error as Error).message}.`);
  }
}
