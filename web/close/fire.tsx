import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import type { Answer } from '../answer.js';
import type { Alert, Fire, FireDetail, FireFacts, Fires } from '../api.js';
import { dotted, openChance, percent, time, when } from '../format.js';
import { verticesOf, type CloseUp, type Mark, type Pin } from '../map/overlay.js';
import { Doubt } from '../parts/answered.js';
import { Layout, Section } from '../parts/layout.js';
import { fireTitle, whereIs } from '../places.js';
import { isHistory } from '../route.js';
import { useApi, useSession } from '../session.js';
import { nearTown } from '../towns.js';
import { NextDayPower, SizeClasses } from '../views/outlook.js';
import { sizeFigures } from './figures.js';
import { approachOf, frontOf, nearestFresh } from './front.js';
import { heatAt, type Pixel } from './heat.js';
import { GrowthAndPower } from './history.js';
import { CloseMap } from './map.js';
import { ageKey, circleOf, headingMarks, markKeys, pointOf, positionOf } from './marks.js';
import { openingOf } from './opening.js';
import { BackTo, nearQuery, type Origin } from './place.js';
import { usePlayback } from './playback.js';
import { Alerts, Listings, Reasons, Record, filesOf } from './record.js';
import { usePixels } from './use-pixels.js';
import { useWatched } from './watched.js';
import { WeatherNow } from './weather.js';
import { compass, distanceSentence, growthOf, howFar, joinedOf, zoneOf } from './words.js';

const SMALLEST_RADIUS_KM = 4;
const MAX_NEIGHBOURS = 100;

const radiusOf = ({ geometry, properties }: Fire): number =>
  verticesOf(geometry).reduce(
    (most, [longitude, latitude]) => Math.max(most, distanceKm({ longitude, latitude }, properties)),
    SMALLEST_RADIUS_KM,
  );

function Now({
  fire,
  pixels,
  origin,
  zone,
}: {
  fire: FireFacts;
  pixels: readonly Pixel[];
  origin?: Origin;
  zone: string;
}): VNode {
  const { linkTo } = useSession();
  const { heading_degrees: heading, size_source, size_at } = fire;
  const [approach, fresh] = useMemo(
    () =>
      origin
        ? ([approachOf(frontOf(pixels, heading), heading, origin), nearestFresh(pixels, origin)] as const)
        : [],
    [pixels, heading, origin],
  );
  const growth = growthOf(fire);
  const joined = joinedOf(fire);
  return (
    <Section title="In short">
      <ul class="reasons lead">
        {origin && (
          <li>
            <b>{distanceSentence(fire, origin.name)}</b>
            {fresh &&
              fresh.distance_km > (fire.distance_km ?? 0) + SMALLEST_RADIUS_KM &&
              ` Its nearest recent heat is ${howFar(fresh)}.`}
          </li>
        )}
        {fire.part_of && (
          <li>
            It lies apart from{' '}
            <a href={linkTo({ kind: 'fires', id: fire.part_of })}>the rest of the {fire.name}</a>.
          </li>
        )}
        {joined && <li>{joined}</li>}
        {heading !== null && (
          <li>
            Its latest growth was to the {compass(heading)}
            {origin && approach && `, ${approach} ${origin.name}`}. That is no forecast.
          </li>
        )}
        <li>
          {growth
            ? `${growth.replace(/^Grew/, 'It grew').replace(/^More/, 'It more')}.`
            : 'Satellites saw no new ground burn in its last 24 hours.'}
        </li>
        <li>
          {size_source === 'official'
            ? `The size is the agency's${joined ? ` for the ${fire.name}` : ''}, as of ${time(size_at, zone)}.`
            : `The size is an estimate${joined ? ' of them all' : ''}, and can be out by a factor of two or more. ${fire.part_of ? 'It is of this part alone.' : fire.incidents.some(({ acres }) => acres) ? 'The official one is old, or far behind the satellites.' : 'There is no official one.'}`}
        </li>
        {fire.static_heat && (
          <li>Heat keeps recurring here, as at industry or a volcano. It is not taken for a wildfire.</li>
        )}
        {!fire.static_heat && fire.detections === 0 && fire.incidents.length === 0 && (
          <li>Only GOES has seen it, which can take hot ground or glare for fire.</li>
        )}
      </ul>
      {origin && <BackTo origin={origin} />}
    </Section>
  );
}

export function FireView({
  fire,
  answer,
  origin,
}: {
  fire: FireDetail;
  answer: Answer<unknown>;
  origin?: Origin;
}): VNode {
  const { places, towns, status, isEmbedded } = useSession();
  const facts = fire.properties;
  const { id, timeline: passes } = facts;
  const [zone, radiusKm] = useMemo(() => [zoneOf(facts), radiusOf(fire)], [fire]);
  const alerts = useApi<Alert[]>('v1/alerts', { fire_id: id });
  const burning = { from: facts.first_detected_at.slice(0, 10), to: facts.last_detected_at.slice(0, 10) };
  const nearby = useApi<Fires>('v1/fires', {
    ...burning,
    ...nearQuery(facts, Math.ceil(3 * radiusKm)),
    limit: MAX_NEIGHBOURS,
  });
  const watched = useWatched(facts, 5 * radiusKm);

  const heatSeen = usePixels([fire]);
  const pixels = heatSeen.pixels.get(id);
  const span: [number, number] = [Date.parse(facts.first_detected_at), Date.parse(facts.last_detected_at)];
  const { at, slider } = usePlayback({ span: pixels && span, zone, playsAtOnce: origin !== undefined });
  // Long after a recording ends, all its heat would be old.
  const isPast = isHistory(status);
  const moment = at ?? (isPast ? span[1] : Date.parse(status.now));
  const heat = useMemo(() => heatAt(pixels ?? [], moment), [pixels, moment]);

  const still = useMemo(() => {
    const others = nearby.data?.features.filter((other) => other.id !== id) ?? [];
    const arrow = headingMarks(
      frontOf(pixels ?? [], facts.heading_degrees),
      facts.heading_degrees,
      radiusKm / 4,
    );
    const official = facts.perimeters.features.map(({ geometry }): Mark => ({ role: 'perimeter', geometry }));
    const own: Mark[] = [{ role: 'outline', geometry: fire.geometry }, ...official, ...arrow];
    const pins: Pin[] = others.flatMap(({ properties: other }) =>
      other.name && !other.part_of && !isEmbedded
        ? { position: positionOf(other), label: other.name, view: { kind: 'fires', id: other.id } }
        : [],
    );
    if (origin) {
      own.push({ role: 'place', geometry: pointOf(origin) });
      pins.unshift({ position: positionOf(origin), label: origin.title });
    }
    const neighbours = others.map(({ geometry, id }): Mark => ({
      role: 'neighbour',
      geometry,
      view: { kind: 'fires', id },
    }));
    // A place much further off would leave the fire a speck.
    const framed = own.filter(({ role }) => role !== 'place' || (facts.distance_km ?? 0) < 4 * radiusKm);
    const frame = [circleOf(facts, SMALLEST_RADIUS_KM), ...framed.map(({ geometry }) => geometry)].flatMap(
      verticesOf,
    );
    return { frame, pins, marks: [...own, ...neighbours, ...watched.marks], fires: [fire, ...others] };
  }, [fire, pixels, nearby.data, origin, watched.marks]);
  const close = useMemo((): CloseUp => {
    const ages = ageKey(
      `Heat, by its age ${at === undefined && !isPast ? 'now' : 'at that time'}`,
      pixels ?? [],
    );
    return {
      ...still,
      state: facts.state,
      geoid: facts.geoid,
      heat,
      keys: [ages, ...markKeys(still.marks)],
    };
  }, [still, heat]);

  const figures = sizeFigures(facts);
  const chance = facts.static_heat ? null : openChance(facts);
  if (chance !== null) figures.push([percent(chance), 'Chance of 1,000 acres']);
  figures.push([when(facts.last_detected_at, status.now, zone), 'Last seen']);
  const town = useMemo(() => nearTown(towns, facts), [towns, fire]);
  const where = [facts.name && whereIs(facts), town].filter(Boolean).join(', ');
  const fileName = `emberline_fire_${id}`;
  return (
    <Layout
      title={fireTitle(facts)}
      subtitle={dotted(where.replace(/^n/, 'N'), `Last seen ${time(facts.last_detected_at, zone)}`)}
      within={[places.get(facts.state), places.get(facts.geoid)]}
      subject={{ close, fires: still.fires }}
      map={(props) => (
        <CloseMap {...props} close={close} weather={at === undefined ? facts.weather : undefined} />
      )}
      controls={slider}
      answers={[answer, nearby, heatSeen.answer]}
      figures={figures}
      fileName={fileName}
      files={filesOf(fire, fileName, status.simulated)}
    >
      <Now fire={facts} pixels={pixels ?? []} origin={origin} zone={zone} />
      <WeatherNow weather={facts.weather} zone={zone} />
      <Listings fire={facts} zone={zone} />
      {(!alerts.data || alerts.error) && (
        <Section title="Alerts">
          <Doubt answer={alerts} what="its alerts" />
        </Section>
      )}
      {alerts.data && <Reasons fire={facts} alerts={alerts.data} zone={zone} />}
      <GrowthAndPower history={{ passes, zone, alertedAt: openingOf(facts, alerts.data ?? [])?.raised_at }} />
      <NextDayPower of="this fire" nextDay={facts.next_day} />
      <SizeClasses fire={facts} />
      <Alerts alerts={alerts.data ?? []} zone={zone} />
      <Record fire={facts} zone={zone} />
      {watched.section}
    </Layout>
  );
}
