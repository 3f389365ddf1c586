import { isGeostationary } from '../../lib/domain/detections/codes.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { SIZE_FIT, acresOf, measuresOf, type FirePass, type Measures } from '../../services/tracker/index.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import { median } from '../harness/statistics.js';
import { passesUpTo, percent, type Season, type Seen } from './season.js';

type Fit = typeof SIZE_FIT;

const LARGE_ACRES = 1000;

/** A listing is seen about this long after the size in it was measured. */
const LAG_MS = MS_PER_HOUR;
const MOMENTS_PER_FIRE = 5;

interface Look {
  /** Of each fire that the wildfire has a part of, and its share in that. */
  parts: { measures: Measures; share: number }[];
  acres: number;
}

/** A wildfire at the end of the season, and at some of the times when its size changed. */
interface Example extends Look {
  wildfire: Seen;
  fires: { passes: FirePass[]; share: number }[];
  moments: Look[];
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

function sizeChanges({ listings }: Season): Map<string, Incident[]> {
  const changes = new Map<string, Incident[]>();
  for (const listing of listings) {
    const own = changes.get(listing.id) ?? [];
    if (listing.acres && listing.acres !== own.at(-1)?.acres) changes.set(listing.id, [...own, listing]);
  }
  return changes;
}

function lookAt(fires: Example['fires'], acres: number, choose: (passes: FirePass[]) => FirePass[]): Look {
  const seen = fires.map(({ passes, share }) => ({ passes: choose(passes), share }));
  return {
    acres,
    parts: seen.flatMap(({ passes, share }) =>
      passes.length > 0 ? { measures: measuresOf(passes), share } : [],
    ),
  };
}

function examplesOf(season: Season): Example[] {
  const changes = sizeChanges(season);
  return season.wildfires.flatMap((wildfire) => {
    const { id, listing, together, firstSeenAt, lastSeenAt } = wildfire;
    if (
      !listing?.acres ||
      listing.acres < (together ? LARGE_ACRES : 1) ||
      listing.discovered_at < season.from
    )
      return [];
    // Its share of a fire is known only as it was at the end.
    const sized = (together ? [] : (changes.get(id) ?? [])).filter(
      ({ seen_at, acres }) => seen_at - LAG_MS >= firstSeenAt && seen_at < lastSeenAt && (acres ?? 0) >= 10,
    );
    const own = wildfire.fires.map((passes, at) => ({ passes, share: wildfire.parts[at].share }));
    const moments = sized
      .filter((_, index) => index % Math.ceil(sized.length / MOMENTS_PER_FIRE) === 0)
      .map(({ seen_at, acres }) => lookAt(own, acres ?? 0, (passes) => passesUpTo(passes, seen_at - LAG_MS)));
    const group = season.wildfires.filter(
      (other) => other === wildfire || together?.wildfire_ids.includes(other.id),
    );
    const whole = sum(group.map((member) => member.listing?.acres ?? 0));
    // Its estimate is its part of the group's, by listed size.
    const parts = group.flatMap(({ fires, parts }) =>
      fires.map((passes, at) => ({ passes, share: (parts[at].share * (listing.acres ?? 0)) / whole })),
    );
    return { wildfire, moments, fires: parts, ...lookAt(parts, listing.acres, (passes) => passes) };
  });
}

const ratioOf = ({ parts, acres }: Look, fit: Fit): number =>
  Math.max(1, sum(parts.map(({ measures, share }) => share * acresOf(measures, fit)))) / acres;

/** Nearly the absolute error of the logarithm. A large fire counts twenty times, and its moments together half. */
function lossOf(examples: Example[], fit: Fit): number {
  const miss = (look: Look): number => Math.hypot(0.3, Math.log(ratioOf(look, fit)));
  return sum(
    examples.map((example) => {
      const during = sum(example.moments.map(miss)) / (2 * example.moments.length || 1);
      return (example.acres >= LARGE_ACRES ? 20 : 1) * (miss(example) + during);
    }),
  );
}

/** The loss finds the shape. It runs low on large fires, so the whole is then scaled to a median ratio of 1 on those. */
function fitTo(examples: Example[]): Fit {
  let fit: Fit = { least: SIZE_FIT.least, enclosed: 1, goes: 50, pixelsPower: 1, energyPower: 0.2 };
  for (let step = 0.5; step > 0.002;) {
    const tries = (['enclosed', 'goes', 'pixelsPower', 'energyPower'] as const).flatMap((key) =>
      [step, -step].map((by) => ({ ...fit, [key]: fit[key] * Math.exp(by) })),
    );
    const losses = [fit, ...tries].map((tried) => lossOf(examples, tried));
    const best = losses.indexOf(Math.min(...losses));
    if (best === 0) step /= 2;
    else fit = tries[best - 1];
  }
  const large = examples.filter(({ acres }) => acres >= LARGE_ACRES);
  const ratio = median(large.map((example) => ratioOf(example, fit)));
  return { ...fit, enclosed: fit.enclosed / ratio, goes: fit.goes / ratio };
}

const rowOf = (label: string, ratios: number[]): (string | number)[] => [
  label,
  ratios.length,
  median(ratios).toFixed(2),
  percent(ratios.filter((ratio) => ratio >= 0.5 && ratio <= 2).length, ratios.length),
];

function scoreTable(examples: Example[], fit: Fit): string {
  const between = (least: number, most: number): Example[] =>
    examples.filter(({ acres }) => acres >= least && acres < most);
  const large = between(LARGE_ACRES, Infinity);
  const ratios = (looks: Look[]): number[] => looks.map((look) => ratioOf(look, fit));
  const seenBy = (isGoes: boolean): Look[] =>
    large
      .map(({ fires, acres }) =>
        lookAt(fires, acres, (passes) =>
          passes.filter(({ satellite }) => isGeostationary(satellite) === isGoes),
        ),
      )
      .filter(({ parts }) => parts.length > 0);
  const isLarge = ({ acres }: Look): boolean => acres >= LARGE_ACRES;
  return markdownTable(
    ['Fires', 'Cases', 'Median ratio', 'Within a factor of 2'],
    [
      rowOf('Large, at the end', ratios(large)),
      rowOf('Large, and joined with no other', ratios(large.filter(({ wildfire }) => !wildfire.together))),
      rowOf(
        'Large, at the hour of a new size',
        ratios(large.flatMap(({ moments }) => moments).filter(isLarge)),
      ),
      rowOf('Large, polar rows alone', ratios(seenBy(false))),
      rowOf('Large, GOES alone', ratios(seenBy(true))),
      rowOf('100 to 999 acres', ratios(between(100, LARGE_ACRES))),
      rowOf('10 to 99 acres', ratios(between(10, 100))),
    ],
  );
}

const shown = (fit: Fit): string =>
  JSON.stringify(fit, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(2)) : value,
  );

/** Fits on the fires discovered before `cut`, and judges on the others. */
export function sizeReport(season: Season, cut: number): string {
  const examples = examplesOf(season);
  const earlier = examples.filter(({ wildfire }) => (wildfire.listing?.discovered_at ?? 0) < cut);
  const later = examples.filter((example) => !earlier.includes(example));
  const fit = fitTo(earlier);
  return [
    `Shipped: ${shown(SIZE_FIT)}. On the later fires:`,
    scoreTable(later, SIZE_FIT),
    `Fitted again on the ${earlier.length} earlier fires: ${shown(fit)}. On the later ones:`,
    scoreTable(later, fit),
  ].join('\n\n');
}
