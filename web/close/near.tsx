import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { allOf, figureOf, mapAnswer, vouched } from '../answer.js';
import { withQuery, type Fire, type Fires, type Incidents } from '../api.js';
import { count, dotted, time, whole } from '../format.js';
import { useLiveGap } from '../gaps.js';
import { verticesOf, type CloseUp, type Mark } from '../map/overlay.js';
import { Answered } from '../parts/answered.js';
import { Copy } from '../parts/copy.js';
import { Layout, Section, type Figure } from '../parts/layout.js';
import { useMore } from '../parts/lists.js';
import type { Place } from '../places.js';
import { hashOf, isHistory } from '../route.js';
import { useApi, useSession } from '../session.js';
import { Missing } from '../views/missing.js';
import { approachOf, frontOf } from './front.js';
import { heatAt } from './heat.js';
import { CloseMap } from './map.js';
import { ageKey, circleOf, headingMarks, markKeys, pointOf, positionOf } from './marks.js';
import { nearbyOf, summaryOf, type Nearby } from './nearby.js';
import { countyAt, nearQuery, watchAreaOf, type Origin } from './place.js';
import { usePixels } from './use-pixels.js';
import { useWatched } from './watched.js';
import { KM_PER_MILE, howFar, miles, zoneOf } from './words.js';

const CHOICES_KM = [5, 15, 30, 60].map((length) => Number((length * KM_PER_MILE).toFixed(1)));
const DEFAULT_KM = CHOICES_KM[2];
const MAX_LISTED = 500;
/** Further fires are drawn by their outlines alone. */
const MAX_WITH_HEAT = 16;
/** On the map, a smaller incident without heat has only its number. */
const LABELLED_ACRES = 100;

const isFire = (feature: Nearby['feature']): feature is Fire => 'incidents' in feature.properties;

function NearbyList({ nearby, approaching }: Record<'nearby' | 'approaching', readonly Nearby[]>): VNode {
  const { linkTo } = useSession();
  return (
    <ol class="rows">
      {nearby.map(({ feature, view, title, offset, lines }, index) => (
        <li key={feature.properties.id}>
          <a href={linkTo(view)}>
            <span class="rank">{index + 1}</span>
            <span class="what">
              <span class="spread">
                <b>{title}</b> <span>{howFar(offset)}</span>
              </span>
              {lines.map((line) => line && <small>{line}</small>)}
              {approaching.includes(nearby[index]) && (
                <small class="approaching">Its latest growth was this way</small>
              )}
            </span>
          </a>
        </li>
      ))}
    </ol>
  );
}

function Around({ origin, county }: { origin: Origin; county: Place }): VNode {
  const { places, route, status } = useSession();
  const { km = DEFAULT_KM } = route;
  const query = nearQuery(origin, km);
  const fires = useApi<Fires>('v1/fires', { ...query, limit: MAX_LISTED });
  const incidents = useApi<Incidents>('v1/incidents', { ...query, limit: MAX_LISTED });
  const watched = useWatched(origin, 2 * km);
  const found = useMemo(
    () =>
      mapAnswer(allOf(fires, incidents), ([seen, listed]) =>
        nearbyOf(seen.features, listed.features, status.now),
      ),
    [fires, incidents],
  );
  const liveGap = useLiveGap();
  const gap = mapAnswer(liveGap, (reason) => fires.data?.missing_fires?.message ?? reason);
  const answer = vouched(found, gap);
  const nearby = found.data;
  const [shown, more] = useMore(8, nearby?.length ?? 0, 'fires');

  const isPast = isHistory(status);
  const burning = useMemo(
    () => fires.data?.features.filter(({ properties }) => !properties.static_heat) ?? [],
    [fires.data],
  );
  const { pixels, answer: heatSeen } = usePixels(burning.slice(0, MAX_WITH_HEAT));
  const { close, approaching } = useMemo(() => {
    const fronts = (nearby ?? []).map((each) => {
      const heading = isFire(each.feature) ? each.feature.properties.heading_degrees : null;
      return { each, heading, front: frontOf(pixels.get(each.feature.id) ?? [], heading) };
    });
    const approaching = fronts.flatMap(({ each, front, heading }) =>
      approachOf(front, heading, origin) === 'toward' ? each : [],
    );
    const lastSeen = ({ properties }: Fire): number => Date.parse(properties.last_detected_at);
    const moment = isPast ? Math.max(0, ...burning.map(lastSeen)) : Date.parse(status.now);
    const range = circleOf(origin, km);
    const heat = [...pixels.values()].flatMap((each) => heatAt(each, moment));
    const marks = [
      ...burning.map(({ id, geometry }): Mark => ({
        role: 'outline',
        geometry,
        view: { kind: 'fires', id },
      })),
      ...fronts.flatMap(({ each: { feature }, front, heading }): Mark[] =>
        isFire(feature)
          ? headingMarks(front, heading, km / 10)
          : [{ role: 'incident', geometry: feature.geometry }],
      ),
    ];
    marks.push(
      { role: 'range', geometry: range },
      { role: 'place', geometry: pointOf(origin) },
      ...watched.marks,
    );
    const pins = (nearby ?? []).slice(0, shown).map(({ feature, name, view, sizeAcres }, index) => ({
      position: positionOf(feature.properties),
      label: name && (isFire(feature) || sizeAcres >= LABELLED_ACRES) ? name : undefined,
      rank: index + 1,
      view,
    }));
    const ages =
      burning.length > 0
        ? [
            ageKey(
              `Heat, by its age ${isPast ? `on ${time(moment, zoneOf(origin))}` : 'now'}`,
              [...pixels.values()].flat(),
            ),
          ]
        : [];
    const close: CloseUp = {
      state: county.state,
      geoid: county.id,
      frame: verticesOf(range),
      marks,
      heat,
      pins: [{ position: positionOf(origin), label: origin.title }, ...pins],
      keys: [...ages, ...markKeys(marks)],
    };
    return { close, approaching };
  }, [nearby, pixels, km, shown, watched.marks]);

  const isCut = [fires, incidents].some(({ data }) => data && data.numberMatched > data.features.length);
  const figures: Figure[] = [
    [
      figureOf(answer, ({ length }) => whole(length) + (isCut ? '+' : '')),
      `${nearby?.length === 1 ? 'Fire' : 'Fires'} within ${miles(km)}`,
    ],
  ];
  if (nearby?.[0]) figures.push([howFar(nearby[0].offset), 'The nearest']);
  const steady = fires.data?.features.filter(({ properties }) => properties.static_heat).length ?? 0;
  const fileName = `emberline_near_${query.near}`;
  return (
    <Layout
      title={`Near ${origin.title}`}
      subtitle={dotted(county.title, 'Fires seen in the last five days, or listed now')}
      within={[places.get(county.state), county]}
      subject={{ close, fires: burning }}
      map={(props) => <CloseMap {...props} close={close} />}
      answers={[answer, heatSeen]}
      figures={figures}
      fileName={fileName}
      files={['Fires', 'Incidents'].map((label) => ({
        label,
        format: 'GeoJSON',
        name: `${fileName}_${label.toLowerCase()}.geojson`,
        from: withQuery(`v1/${label.toLowerCase()}`, query),
      }))}
    >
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
          {(all) => (
            <>
              {gap.data && <p class="warning">{gap.data}</p>}
              <p class="lead">{summaryOf(all, approaching).join(' ')}</p>
              <NearbyList nearby={all.slice(0, shown)} approaching={approaching} />
            </>
          )}
        </Answered>
        {more}
        <p class="note">
          Distances are to the edge of the heat seen, or else to the listed point of origin.{' '}
          {steady > 0 && `Left out: ${count(steady, 'site')} of static heat, such as industry. `}
          For evacuation orders, follow your local authorities.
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
