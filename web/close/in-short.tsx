// What a wildfire's view says first: its figures, and a few sentences.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { DetailFacts } from '../api.js';
import {
  acres,
  doubted,
  estimate,
  listOf,
  named,
  openChance,
  percent,
  time,
  when,
  whole,
} from '../format.js';
import { Section, type Figure } from '../parts/layout.js';
import { viewOf } from '../route.js';
import { useSession } from '../session.js';
import { SMALLEST_RADIUS_KM, type Company } from './company.js';
import { approachOf, frontOf, headingOf, nearestFresh } from './front.js';
import type { Pixel } from './heat.js';
import { BackTo, type Origin } from './place.js';
import { compass, distanceSentence, howFar } from './words.js';

export function figuresOf(fire: DetailFacts, now: string, zone: string): Figure[] {
  const { kind, size_acres, size_source, containment, together, last_detected_at: seen, updated_at } = fire;
  const chance = fire.status === 'burning' && !fire.static_heat ? openChance(fire) : null;
  const source = size_source === 'official' ? 'Official size' : 'Estimated from satellites';
  const figures: (Figure | false | null)[] = [
    size_acres !== null && [acres(fire), source + doubted(fire, 'size')],
    containment !== null
      ? [`${whole(containment)}%`, `Contained${doubted(fire, 'containment')}`]
      : kind !== 'prescribed' &&
        !fire.static_heat && [kind === 'unlisted' ? 'Not listed' : 'Not given', 'Containment'],
    together && [acres(together), `All ${together.wildfire_ids.length} joined fires`],
    fire.seen_acres !== null && [estimate(fire.seen_acres), `Seen by satellite${together ? ', in all' : ''}`],
    chance !== null && [percent(chance), 'Chance of 1,000 acres'],
    [
      when(seen ?? updated_at ?? now, now, zone),
      seen ? (together ? 'Own ground last seen' : 'Last seen') : 'Listing updated',
    ],
  ];
  return figures.filter((figure): figure is Figure => Boolean(figure));
}

/** `firstDay` is that of the stored detections. */
function activityOf(fire: DetailFacts, firstDay: string | null): string {
  const growth = fire.growth_acres_24h;
  if (fire.static_heat)
    return 'Heat keeps recurring here, as at industry or a volcano. It is not taken for a wildfire.';
  if (fire.member_ids.length > 0)
    return `It is several wildfires, managed as one. The listings tell of ${fire.member_ids.length}.`;
  if (fire.last_detected_at === null && (firstDay === null || (fire.discovered_at ?? '') < firstDay))
    return 'It began before the stored detections do, and none of them is its own.';
  if (fire.last_detected_at === null)
    return fire.status === 'out'
      ? 'No heat of its own is stored, and it is listed as contained or no longer listed.'
      : 'An agency lists it, but no heat of its own is stored. That does not mean it is out: cloud and smoke hide fires, and small or fast ones can burn between passes.';
  if (fire.status === 'burning' && growth && fire.together?.wildfire_ids[0] === fire.id)
    return `With the fires that it has joined, it is burning, and grew ${estimate(growth)} in the last 24 hours.`;
  return {
    burning: growth
      ? `It is burning, and grew ${estimate(growth)} in the last 24 hours.`
      : 'It is burning. Satellites saw no new ground burn in the last 24 hours.',
    quiet: 'Satellites have not seen it for two days or more. It may still burn under cloud, or smoulder.',
    out: 'It is taken to be out.',
  }[fire.status];
}

function sourceOf({ size_source, size_at, listed_acres, kind }: DetailFacts, zone: string): string | false {
  if (size_source === 'official') return `The size is the agency's, as of ${time(size_at ?? 0, zone)}.`;
  const listed = acres({ size_acres: listed_acres, size_source: 'official' });
  const official = !listed_acres
    ? 'There is no official one.'
    : kind === 'prescribed'
      ? `The ${listed} of its listing can be those of a whole plan.`
      : `The agency's last figure, ${listed}, is far behind the satellites.`;
  return (
    size_source !== null && `The size is an estimate, and can be out by a factor of two or more. ${official}`
  );
}

interface Props {
  fire: DetailFacts;
  company: Company;
  pixels?: readonly Pixel[];
  origin?: Origin;
  zone: string;
}

export function InShort({ fire, company, pixels, origin, zone }: Props): VNode {
  const { linkTo, status } = useSession();
  const { complex, listed } = company;
  const { kind, former_names: formerly, last_detected_at: seen } = fire;
  const heading = headingOf(fire);
  const [approach, fresh] = useMemo(
    () =>
      origin && pixels
        ? ([approachOf(frontOf(pixels, heading), heading, origin), nearestFresh(pixels, origin)] as const)
        : [],
    [pixels, heading, origin],
  );
  const lines = [
    origin && (
      <>
        <b>
          {distanceSentence(fire, origin.name, (seen ?? fire.perimeter) ? undefined : 'Its listed origin')}
        </b>
        {fresh &&
          fresh.distance_km > (fire.distance_km ?? 0) + SMALLEST_RADIUS_KM &&
          ` Its nearest recent heat is ${howFar(fresh)}.`}
      </>
    ),
    kind === 'prescribed' && <b>It is listed as a prescribed burn.</b>,
    activityOf(fire, status.first_day),
    fire.together &&
      fire.status !== 'burning' &&
      listed.data?.some(({ properties }) => properties.status === 'burning') && (
        <b>The heat that it has joined is still burning.</b>
      ),
    heading !== null &&
      `Its latest growth was to the ${compass(heading)}${origin && approach ? `, ${approach} ${origin.name}` : ''}. That is no forecast.`,
    sourceOf(fire, zone),
    formerly.length > 0 && `It was formerly called ${listOf(formerly.map(named))}.`,
    complex ? (
      <>
        It is part of <a href={linkTo(viewOf(complex.id))}>{named(complex.properties.name)}</a>.
      </>
    ) : (
      fire.complex && kind !== 'complex' && `It is part of the ${fire.complex}.`
    ),
    kind === 'unlisted' &&
      !fire.static_heat &&
      'No agency has listed it. Small fires and farm burns often never are.',
    kind === 'unlisted' &&
      fire.pixels === 0 &&
      'Only GOES has seen it, which can take hot ground or glare for fire.',
  ];
  return (
    <Section title="In short">
      {fire.doubts.map((doubt) => (
        <p class="warning">{doubt}</p>
      ))}
      <ul class="reasons lead">{lines.map((line) => line && <li>{line}</li>)}</ul>
      {origin && <BackTo origin={origin} />}
    </Section>
  );
}
