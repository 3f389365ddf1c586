import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { sizeOf } from '../../lib/domain/incidents/size.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { SIZE_FIT, acresOf, measuresOf, type Measures } from '../../services/tracker/index.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import { median } from '../harness/statistics.js';
import { passesUpTo, percent, type LinkedFire, type Season } from './season.js';

type Fit = typeof SIZE_FIT;

const LARGE_ACRES = 1000;

/** A listing is seen about this long after the size in it was measured. */
const LAG_MS = MS_PER_HOUR;
const MOMENTS_PER_FIRE = 5;

interface Look {
  measures: Measures;
  /** Of all wildfires in the fire together. */
  acres: number;
}

/** A fire that holds wildfires, at the end of the season and at some of the times when its size changed. */
interface Example extends Look {
  fire: LinkedFire;
  wildfires: Incident[];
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

function examplesOf(season: Season): Example[] {
  const changes = sizeChanges(season);
  return season.fires.flatMap((fire) => {
    const wildfires = fire.link.partOf ? [] : fire.link.incidents.filter(({ type }) => type === 'WF');
    const acres = sum(wildfires.map((wildfire) => wildfire.acres ?? 0));
    if (acres < 1 || wildfires.some(({ discovered_at }) => discovered_at < season.from)) return [];
    const acresAt = (ms: number): number =>
      sum(wildfires.map(({ id }) => changes.get(id)?.findLast(({ seen_at }) => seen_at <= ms)?.acres ?? 0));
    const times = (changes.get(wildfires[0].id) ?? [])
      .map(({ seen_at }) => seen_at)
      .filter((ms) => ms - LAG_MS >= fire.heat.first && ms < fire.heat.last && acresAt(ms) >= 10);
    const moments = times
      .filter((_, index) => index % Math.ceil(times.length / MOMENTS_PER_FIRE) === 0)
      .map((ms) => ({ measures: measuresOf(passesUpTo(fire, ms - LAG_MS)), acres: acresAt(ms) }));
    return { fire, wildfires, acres, measures: measuresOf(fire.passes), moments };
  });
}

const ratioOf = ({ measures, acres }: Look, fit: Fit): number => acresOf(measures, fit) / acres;

/** Nearly the absolute error of the logarithm. A large fire counts three times, and its moments together half. */
function lossOf(examples: Example[], fit: Fit): number {
  const miss = (look: Look): number => Math.hypot(0.3, Math.log(ratioOf(look, fit)));
  return sum(
    examples.map((example) => {
      const during = sum(example.moments.map(miss)) / (2 * example.moments.length || 1);
      return (example.acres >= LARGE_ACRES ? 3 : 1) * (miss(example) + during);
    }),
  );
}

/** The loss finds the shape. It runs low on large fires, so the whole is then scaled to a median ratio of 1 on those. */
function fitTo(examples: Example[]): Fit {
  let fit: Fit = { least: 0, enclosed: 1, goes: 50, pixelsPower: 1, energyPower: 0.2 };
  for (let step = 0.5; step > 0.002;) {
    const tries = (Object.keys(fit) as (keyof Fit)[]).flatMap((key) =>
      [step, -step].map((by) => ({ ...fit, [key]: fit[key] * Math.exp(by) })),
    );
    const losses = [fit, ...tries].map((tried) => lossOf(examples, tried));
    const best = losses.indexOf(Math.min(...losses));
    if (best === 0) step /= 2;
    else fit = tries[best - 1];
  }
  const large = examples.filter(({ acres }) => acres >= LARGE_ACRES);
  const ratio = median(large.map((example) => ratioOf(example, fit)));
  return { ...fit, least: SIZE_FIT.least, enclosed: fit.enclosed / ratio, goes: fit.goes / ratio };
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
    large.flatMap(({ fire, acres }) => {
      const passes = fire.passes.filter(({ satellite }) => isGeostationary(satellite) === isGoes);
      return passes.length > 0 ? { acres, measures: measuresOf(passes) } : [];
    });
  const eachIncident = large.flatMap(({ measures, wildfires }) =>
    wildfires.map(({ acres }) => ({ measures, acres: acres ?? 0 })),
  );
  const isLarge = ({ acres }: Look): boolean => acres >= LARGE_ACRES;
  return markdownTable(
    ['Fires', 'Cases', 'Median ratio', 'Within a factor of 2'],
    [
      rowOf('Large, at the end', ratios(large)),
      rowOf('Large, each incident against its whole fire', ratios(eachIncident.filter(isLarge))),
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

/** Just before each new official size of a large fire with one wildfire: which figure comes nearest to it? */
function ruleTable(season: Season, examples: Example[], fit: Fit): string {
  const changes = sizeChanges(season);
  const cases = examples
    .filter(({ acres, wildfires }) => acres >= LARGE_ACRES && wildfires.length === 1)
    .flatMap(({ fire, wildfires }) =>
      (changes.get(wildfires[0].id) ?? []).flatMap((next, index, all) => {
        const passes = passesUpTo(fire, next.seen_at - LAG_MS);
        if (index === 0 || passes.length === 0) return [];
        const estimate_acres = acresOf(measuresOf(passes), fit);
        const last_detected_at = passes[passes.length - 1].minute * 60_000;
        const { size_acres } = sizeOf(all[index - 1], { estimate_acres, last_detected_at });
        return [
          [all[index - 1].acres ?? 0, estimate_acres, size_acres].map((acres) => acres / (next.acres ?? 0)),
        ];
      }),
    );
  return markdownTable(
    ['Against the next official size', 'Cases', 'Median ratio', 'Within a factor of 2'],
    ['The last official size', 'estimate_acres', 'size_acres'].map((label, column) =>
      rowOf(
        label,
        cases.map((ratios) => ratios[column]),
      ),
    ),
  );
}

const shown = (fit: Fit): string =>
  JSON.stringify(fit, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(2)) : value,
  );

/** Fits on the fires discovered before `cut`, and judges on the others. */
export function sizeReport(season: Season, cut: number): string {
  const examples = examplesOf(season);
  const earlier = examples.filter(({ wildfires }) => wildfires[0].discovered_at < cut);
  const later = examples.filter((example) => !earlier.includes(example));
  const fit = fitTo(earlier);
  return [
    `Fitted on the ${earlier.length} earlier fires: ${shown(fit)}. On the later ones:`,
    scoreTable(later, fit),
    ruleTable(season, later, fit),
    `Shipped: ${shown(SIZE_FIT)}. On the earlier ones:`,
    scoreTable(earlier, SIZE_FIT),
  ].join('\n\n');
}
