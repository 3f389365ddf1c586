import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { figureOf, mapAnswer, vouched } from '../answer.js';
import { withQuery, type WildfireFacts, type Wildfires } from '../api.js';
import { dotted, named, sizeOf, whole } from '../format.js';
import { useLiveGap } from '../gaps.js';
import { verticesOf, type CloseUp, type Mark } from '../map/overlay.js';
import { Answered } from '../parts/answered.js';
import { Copy } from '../parts/copy.js';
import { Layout, Section, type Figure } from '../parts/layout.js';
import { WildfireList, useMore } from '../parts/lists.js';
import type { Place } from '../places.js';
import { hashOf } from '../route.js';
import { useApi, useSession } from '../session.js';
import { Missing } from '../views/missing.js';
import { approachOf, frontOf, headingOf } from './front.js';
import { CloseMap } from './map.js';
import {
  circleOf,
  hasHeat,
  headingMarks,
  markKeys,
  markOf,
  pinOf,
  pointOf,
  positionOf,
  zoneMarks,
} from './marks.js';
import { countyAt, nearQuery, watchAreaOf, type Origin } from './place.js';
import { PlaceReach, useForecasts } from './reach.js';
import { useHeat } from './use-heat.js';
import { useWatched } from './watched.js';
import { KM_PER_MILE, howFar, miles, zoneOf } from './words.js';

const CHOICES_KM = [5, 15, 30, 60].map((length) => Number((length * KM_PER_MILE).toFixed(1)));
const DEFAULT_KM = CHOICES_KM[2];
const MAX_LISTED = 500;
/** Further fires are drawn by their outlines alone. */
const MAX_WITH_HEAT = 16;

/** What a person wants to know first, of at least one fire. They are in order of distance. */
function summaryOf(nearby: readonly WildfireFacts[], approaching: readonly WildfireFacts[]): string {
  const [nearest] = nearby;
  const largest = nearby.reduce((most, each) =>
    (each.size_acres ?? 0) > (most.size_acres ?? 0) ? each : most,
  );
  const told = (each: WildfireFacts): string => `${named(each.name)} (${sizeOf(each)}), ${howFar(each)}`;
  return [
    `The nearest ${largest === nearest && nearby.length > 1 ? 'and largest ' : ''}is ${told(nearest)}.`,
    largest !== nearest && `The largest is ${told(largest)}.`,
    approaching.length > 0 &&
      `Lately growing this way: ${approaching.map(({ name }) => named(name)).join(', ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function Around({ origin, county }: { origin: Origin; county: Place }): VNode {
  const { places, route } = useSession();
  const { km = DEFAULT_KM } = route;
  const query = nearQuery(origin, km);
  const asked = { ...query, unrecorded: 'true' };
  const found = useApi<Wildfires>('v1/wildfires', { ...asked, limit: MAX_LISTED });
  const forecasts = useForecasts(origin);
  const watched = useWatched(origin, 2 * km);
  const gap = mapAnswer(useLiveGap(), (reason) => found.data?.missing_fires?.message ?? reason);
  const answer = vouched(found, gap);
  const nearby = useMemo(() => found.data?.features ?? [], [found.data]);
  const [shown, more] = useMore(8, nearby.length, 'fires');

  const seen = nearby.filter(hasHeat);
  const { pixels, heat, keys, answer: heatSeen } = useHeat(seen.slice(0, MAX_WITH_HEAT), zoneOf(origin));
  const { close, approaching } = useMemo(() => {
    const fronts = seen.map(({ id, properties: fire }) => {
      const heading = headingOf(fire);
      return { fire, heading, front: frontOf(pixels.get(id) ?? [], heading) };
    });
    const approaching = fronts.flatMap(({ fire, front, heading }) =>
      approachOf(front, heading, origin) === 'toward' ? fire : [],
    );
    const range = circleOf(origin, km);
    const marks: Mark[] = [
      ...nearby.map((fire) => markOf(fire, 'outline')),
      ...fronts.flatMap(({ front, heading }) => headingMarks(front, heading, km / 10)),
      ...zoneMarks(forecasts.data?.features.map(({ properties }) => properties) ?? []),
      { role: 'range', geometry: range },
      { role: 'place', geometry: pointOf(origin) },
      ...watched.marks,
    ];
    const pins = nearby.slice(0, shown).map((fire, index) => pinOf(fire, index + 1));
    const close: CloseUp = {
      state: county.state,
      geoid: county.id,
      frame: verticesOf(range),
      marks,
      heat,
      pins: [{ position: positionOf(origin), label: origin.title }, ...pins],
      keys: [...keys, ...markKeys(marks)],
    };
    return { close, approaching };
  }, [nearby, heat, km, shown, watched.marks, forecasts.data]);

  const figures: Figure[] = [
    [
      figureOf(answer, ({ numberMatched }) => whole(numberMatched)),
      `${nearby.length === 1 ? 'Fire' : 'Fires'} within ${miles(km)}`,
    ],
  ];
  if (nearby[0]) figures.push([howFar(nearby[0].properties), 'The nearest']);
  const fileName = `emberline_near_${query.near}`;
  return (
    <Layout
      title={`Near ${origin.title}`}
      subtitle={dotted(county.title, 'Fires, seen or listed, that are not out')}
      within={[places.get(county.state), county]}
      subject={{ close, fires: nearby }}
      map={(props) => <CloseMap {...props} close={close} />}
      answers={[answer, heatSeen, forecasts]}
      figures={figures}
      fileName={fileName}
      files={[
        {
          label: 'Fires',
          format: 'GeoJSON',
          name: `${fileName}_fires.geojson`,
          from: withQuery('v1/wildfires', asked),
        },
      ]}
    >
      <PlaceReach answer={forecasts} origin={origin} zone={zoneOf(origin)} />
      <Section title="What is burning nearby">
        <div class="presets" role="group" aria-label="How far to look">
          {CHOICES_KM.map((choice) => (
            <a href={hashOf({ ...route, km: choice })} aria-current={choice === km}>
              {miles(choice)}
            </a>
          ))}
        </div>
        <Answered
          answer={answer}
          what="the fires"
          none={`No fire has been seen or listed within ${miles(km)} of ${origin.name} lately. Cloud and smoke can hide one, and a new one takes time to show.`}
        >
          {() => (
            <>
              {gap.data && <p class="warning">{gap.data}</p>}
              <p class="lead">
                {summaryOf(
                  nearby.map(({ properties }) => properties),
                  approaching,
                )}
              </p>
              <WildfireList
                fires={nearby.slice(0, shown)}
                asideOf={howFar}
                warningOf={(fire) => approaching.includes(fire) && 'Its latest growth was this way'}
              />
            </>
          )}
        </Answered>
        {more}
        <p class="note">
          Distances are to the edge of the heat seen, or else to the listed point of origin. Static heat, such
          as industry, is left out. For evacuation orders, follow your local authorities.
        </p>
      </Section>
      <Section title="Be told" note={`Of alerts within ${miles(km)} of ${origin.name}`}>
        <Copy
          what="Atom link"
          text={new URL(withQuery('v1/alerts.atom', query), location.href).href}
          note="Paste it into a feed reader."
        />
        <Copy
          what="watch area"
          text={watchAreaOf(origin, km)}
          note="Add it to emberline.yaml, and name your channels."
        />
      </Section>
      {watched.section}
    </Layout>
  );
}

export function NearView({ origin }: { origin: Origin }): VNode {
  const { places } = useSession();
  const county = useMemo(() => countyAt(places, origin), [places, origin]);
  // An empty list there would read as an all-clear.
  if (!county)
    return <Missing message={`${origin.title} is in no US county. Emberline follows no fires there.`} />;
  return <Around origin={origin} county={county} />;
}
