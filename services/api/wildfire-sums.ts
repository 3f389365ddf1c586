// Wildfires' acres, summed by county, state or year.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { STATES, stateOfGeoid } from '../../lib/domain/counties/states.js';
import { countiesOf, sumOf } from '../../lib/domain/wildfires/describe.js';
import { beganAt } from '../../lib/domain/wildfires/status.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { compareText } from '../../lib/support/sorted.js';

export const SUMS_BY = ['county', 'state', 'year'] as const;
export type SumsBy = (typeof SUMS_BY)[number];

export const ACRE_SUMS = ['official_acres', 'estimated_acres', 'listed_acres', 'prescribed_acres'] as const;

type Figures = Record<(typeof ACRE_SUMS)[number] | 'wildfires', number>;
export type AcreSum = Figures & {
  geoid?: string | null;
  county?: string | null;
  state?: string | null;
  year?: number;
};

/**
 * Each county's share of its heat, or else all of it at its origin. An origin in no county, as off a simplified coast,
 * has only its listed state's code.
 */
function sharesOf(wildfire: Wildfire): [geoid: string, share: number][] {
  const counties = countiesOf(wildfire);
  const whole = sumOf(counties, ([, acres]) => acres);
  if (whole > 0) return counties.map(([geoid, acres]) => [geoid, acres / whole]);
  return [
    [wildfire.geoids.at(0) ?? STATES.find(({ code }) => code === wildfire.listing?.state)?.fips ?? '', 1],
  ];
}

function acresOf({ kind, size, listing }: Wildfire): Partial<Figures> {
  if (kind === 'prescribed') return { prescribed_acres: size?.size_acres };
  const column = size?.size_source === 'official' ? 'official_acres' : 'estimated_acres';
  return { [column]: size?.size_acres, listed_acres: listing?.acres ?? 0 };
}

/** Only the part of a fire that lies under `prefix`, a state's or county's code, counts. A complex never does. */
export async function sumAcres(
  chunks: AsyncIterable<Wildfire[]>,
  by: SumsBy,
  prefix: string,
  directory: CountyDirectory,
): Promise<AcreSum[]> {
  const sums = new Map<string, Figures>();
  for await (const wildfires of chunks) {
    for (const wildfire of wildfires.filter(({ kind }) => kind !== 'complex')) {
      const acres = acresOf(wildfire);
      const counted = new Set<string>();
      for (const [geoid, share] of sharesOf(wildfire)) {
        if (!geoid.startsWith(prefix)) continue;
        const key =
          by === 'year'
            ? String(new Date(beganAt(wildfire)).getUTCFullYear())
            : geoid.slice(0, by === 'state' ? 2 : 5);
        const sum = sums.get(key) ?? {
          wildfires: 0,
          official_acres: 0,
          estimated_acres: 0,
          listed_acres: 0,
          prescribed_acres: 0,
        };
        sums.set(key, sum);
        if (wildfire.kind !== 'prescribed' && !counted.has(key)) sum.wildfires++;
        counted.add(key);
        for (const column of ACRE_SUMS) sum[column] += share * (acres[column] ?? 0);
      }
    }
  }
  const burned = (sum: Figures): number => (by === 'year' ? 0 : sum.official_acres + sum.estimated_acres);
  return [...sums]
    .sort(([keyA, a], [keyB, b]) => burned(b) - burned(a) || compareText(keyA, keyB))
    .map(([key, sum]) => {
      for (const column of ACRE_SUMS) sum[column] = Math.round(sum[column] * 100) / 100;
      if (by === 'year') return { year: Number(key), ...sum };
      const county = key.length === 5 ? directory.get(key) : undefined;
      const state = county?.state ?? stateOfGeoid(key)?.code ?? null;
      return by === 'state'
        ? { state, ...sum }
        : { geoid: county?.geoid ?? null, county: county?.name ?? null, state, ...sum };
    });
}
