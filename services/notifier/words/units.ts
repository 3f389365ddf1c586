export const UNITS = ['us', 'metric'] as const;

export type Units = (typeof UNITS)[number];

export const KM_PER_MILE = 1.609344;
const HECTARES_PER_ACRE = 0.40468564;

const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
const rough = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 2 });

/** An estimate has two digits, and an official size all of its own. */
export function sizeText(acres: number, units: Units, isExact = false): string {
  const size = units === 'us' ? acres : acres * HECTARES_PER_ACRE;
  const figure = isExact && size >= 10 ? whole(size) : rough(size);
  return `${figure} ${units === 'us' ? 'acre' : 'hectare'}${figure === '1' ? '' : 's'}`;
}

export function distanceText(km: number, units: Units): string {
  const [length, unit] = units === 'us' ? [km / KM_PER_MILE, 'mi'] : [km, 'km'];
  return `${length < 9.95 ? Math.max(0.1, length).toFixed(1) : whole(length)} ${unit}`;
}

export const speedText = (kmh: number, units: Units): string =>
  units === 'us' ? `${whole(kmh / KM_PER_MILE)} mph` : `${whole(kmh)} km/h`;

/** An alert's `place` gives miles, as in `9 mi NE of Ukiah`. */
export const placeText = (place: string, units: Units): string =>
  units === 'us'
    ? place
    : place.replace(
        /\b(\d+) mi(?= [NESW]{1,2} of )/,
        (_, miles) => `${whole(Number(miles) * KM_PER_MILE)} km`,
      );
