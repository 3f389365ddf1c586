import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Answer } from '../answer.js';
import type { Alert, DetailFacts, Wildfire, WildfireDetail } from '../api.js';
import { capital, dotted, joinedOf, time, wholeOf } from '../format.js';
import { verticesOf, type CloseUp } from '../map/overlay.js';
import { Answered } from '../parts/answered.js';
import { Layout, Section } from '../parts/layout.js';
import { WildfireList } from '../parts/lists.js';
import { Messages } from '../parts/messages.js';
import { titleOf, whereIs } from '../places.js';
import { useApi, useSession } from '../session.js';
import { nearTown } from '../towns.js';
import { SizeClasses } from '../views/outlook.js';
import { SMALLEST_RADIUS_KM, useCompany, type Company } from './company.js';
import { frontOf, headingOf } from './front.js';
import type { Pixel } from './heat.js';
import { GrowthAndPower } from './history.js';
import { InShort, figuresOf } from './in-short.js';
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
import type { Origin } from './place.js';
import { WildfireReach } from './reach.js';
import { Alerts, KnownWhen, Reasons, Record, filesOf, openingOf } from './record.js';
import { useHeat } from './use-heat.js';
import { useWatched } from './watched.js';
import { WeatherNow } from './weather.js';
import { howFar, miles, zoneOf } from './words.js';

interface Props {
  wildfire: WildfireDetail;
  origin?: Origin;
}

/** All that is drawn but the heat. Without `isRanked`, as in an embed, there is no list for numbers to refer to. */
function drawingOf(
  { wildfire, origin }: Props,
  { listed: { data: listed = [] }, neighbours: { data: neighbours = [] }, radiusKm }: Company,
  pixels: readonly Pixel[],
  isRanked: boolean,
): Pick<CloseUp, 'frame' | 'marks' | 'pins'> & { fires: Wildfire[] } {
  const fire = wildfire.properties;
  const heading = headingOf(fire);
  const marks = listed.map((other) => markOf(other, fire.together ? 'joined' : 'outline'));
  const pins = listed.map((other, index) => pinOf(other, isRanked ? index + 1 : undefined));
  const frame = [];
  // The point at which a complex is listed is that of no fire.
  if (fire.member_ids.length === 0) {
    marks.push({ ...markOf(wildfire, 'outline'), view: undefined });
    frame.push(circleOf(fire, hasHeat(wildfire) ? SMALLEST_RADIUS_KM : radiusKm));
    if (listed.length > 0 || !hasHeat(wildfire))
      pins.unshift({ position: positionOf(fire), label: titleOf(fire) });
  }
  if (fire.perimeter) marks.push({ role: 'perimeter', geometry: fire.perimeter.geometry });
  marks.push(...headingMarks(frontOf(pixels, heading), heading, radiusKm / 4));
  frame.push(...marks.map(({ geometry }) => geometry));
  if (origin) {
    marks.push({ role: 'place', geometry: pointOf(origin) });
    pins.unshift({ position: positionOf(origin), label: origin.title });
    // A place much further off would leave the fire a speck.
    if ((fire.distance_km ?? 0) < 4 * radiusKm) frame.push(pointOf(origin));
  }
  return {
    frame: frame.flatMap(verticesOf),
    marks: [...marks, ...neighbours.map((other) => markOf(other, 'neighbour'))],
    pins: [...pins, ...neighbours.map((other) => pinOf(other))].filter(({ label, rank }) => label ?? rank),
    fires: [wildfire, ...listed, ...neighbours],
  };
}

/** Those that it has joined, its members, or for want of any heat the fires around it. */
function Others({ fire, company }: { fire: DetailFacts; company: Company }): VNode | null {
  const isComplex = fire.member_ids.length > 0;
  if (!fire.together && !isComplex && fire.last_detected_at) return null;
  const [title, note, asideOf] = fire.together
    ? ['Joined with', `Together they cover ${wholeOf(fire)}. The line between them is a rough guide.`]
    : isComplex
      ? ['Its fires', 'Their acres are part of its size. The listings may not tell of them all.']
      : ['Fires around it', `Within ${miles(company.aroundKm)}, at the same time`, howFar];
  return (
    <Section title={title} note={note}>
      <Answered
        answer={company.listed}
        what="the other fires"
        none="Nothing else is stored for that place and time."
      >
        {(fires) => <WildfireList fires={fires} asideOf={asideOf} isGroup={fire.together !== null} />}
      </Answered>
    </Section>
  );
}

export function WildfireView({ wildfire, answer, origin }: Props & { answer: Answer<unknown> }): VNode {
  const { places, towns, status, isEmbedded } = useSession();
  const fire = wildfire.properties;
  const { id, last_detected_at: lastSeen } = fire;
  const [state, geoid] = [fire.state ?? '', fire.geoid ?? ''];
  const [zone, town] = useMemo(() => [zoneOf(fire), nearTown(towns, fire)] as const, [wildfire, towns]);
  const alerts = useApi<Alert[]>('v1/alerts', { wildfire_id: id });
  const company = useCompany(wildfire);
  const watched = useWatched(fire, 5 * company.radiusKm);
  const heatSeen = useHeat([wildfire, ...(company.listed.data ?? [])], zone, origin !== undefined);
  const own = heatSeen.pixels.get(id);
  const { heat, keys, at, slider } = heatSeen;
  const isNow = at === undefined;
  const { fires, frame, ...drawn } = useMemo(() => {
    const drawing = drawingOf({ wildfire, origin }, company, own ?? [], !isEmbedded);
    const zones = zoneMarks([fire]);
    const frame = [...drawing.frame, ...zones.flatMap(({ geometry }) => verticesOf(geometry))];
    return { ...drawing, frame, zones, marks: [...drawing.marks, ...watched.marks] };
  }, [origin, company, own, watched.marks, fire.outlook]);
  const { pins } = drawn;
  // Today's zones say nothing of an hour that is played back.
  const marks = useMemo(() => [...drawn.marks, ...(isNow ? drawn.zones : [])], [drawn.marks, isNow]);
  const close = useMemo(
    (): CloseUp => ({ state, geoid, frame, marks, pins, heat, keys: [...keys, ...markKeys(marks)] }),
    [marks, heat],
  );

  const fileName = `emberline_fire_${id}`;
  const subtitle = dotted(
    fire.former_names.length > 0 && `Formerly the ${fire.former_names.at(-1)}`,
    capital([fire.name && whereIs(fire), town].filter(Boolean).join(', ')),
    fire.together && `Joined with ${joinedOf(fire, 2)}`,
    lastSeen
      ? `Last seen ${time(lastSeen, zone)}`
      : fire.member_ids.length === 0 && 'No heat seen from satellites',
  );
  return (
    <Layout
      title={titleOf(fire)}
      subtitle={subtitle}
      within={[places.get(state), places.get(geoid)]}
      subject={{ close, fires }}
      map={(props) => <CloseMap {...props} close={close} weather={isNow ? fire.weather : undefined} />}
      controls={slider}
      answers={[answer, company.listed, company.neighbours, heatSeen.answer]}
      figures={figuresOf(fire, status.now, zone)}
      fileName={fileName}
      files={filesOf(fire, fileName, status.simulated)}
    >
      <InShort fire={fire} company={company} pixels={own} origin={origin} zone={zone} />
      <WildfireReach fire={fire} answer={answer} origin={origin} zone={zone} />
      <Others fire={fire} company={company} />
      <WeatherNow weather={fire.weather} zone={zone} />
      <Alerts fire={fire} alerts={alerts} zone={zone} />
      {alerts.data && <Reasons fire={fire} alerts={alerts.data} zone={zone} />}
      {fire.kind !== 'complex' && <Messages wildfireId={id} zone={zone} />}
      <KnownWhen fire={fire} zone={zone} />
      <GrowthAndPower
        history={{ passes: fire.timeline, zone, alertedAt: openingOf(alerts.data ?? [])?.raised_at }}
      />
      <SizeClasses fire={fire} />
      <Record fire={fire} zone={zone} />
      {watched.section}
    </Layout>
  );
}
