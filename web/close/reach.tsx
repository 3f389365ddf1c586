// The outlook, in the views of a wildfire and of a place.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { CHANCES, FURTHEST_KM, WHAT_IT_IS, bandOf, chanceAt } from '../../lib/domain/outlooks/outlook.js';
import { allOf, mapAnswer, type Answer } from '../answer.js';
import type { DetailFacts, Wildfires } from '../api.js';
import { listOf, time } from '../format.js';
import { useLiveGap } from '../gaps.js';
import { Doubt } from '../parts/answered.js';
import { Facts, Section } from '../parts/layout.js';
import { useApi, useSession } from '../session.js';
import { nearQuery, type Origin } from './place.js';
import { reachOf, type Forecast } from './reach-words.js';

/** GOES's heat can lie well outside the outline to which distances go. */
const ASKED_KM = 2 * FURTHEST_KM;
const MOST_ASKED = 200;
const MOST_TOWNS = 6;

/** The fires whose zones could hold a place, however far the view looks. */
export const useForecasts = (origin: Origin): Answer<Wildfires> =>
  useApi<Wildfires>('v1/wildfires', {
    ...nearQuery(origin, ASKED_KM),
    geometry: 'point',
    outlook: 'true',
    limit: MOST_ASKED,
  });

interface Known {
  fires: Forecast[];
  asOf: string;
  /** Why there may be other fires, or newer heat. */
  lack?: string;
}

function Verdict({ answer, origin, zone }: { answer: Answer<Known>; origin: Origin; zone: string }): VNode {
  const both = allOf(answer, useLiveGap());
  if (!both.data) return <Doubt answer={both} what="the outlook" />;
  const [{ fires, asOf, lack }, liveGap] = both.data;
  const gap = lack ?? liveGap ?? (both.error ? 'The outlook could not be refreshed.' : null);
  const period = gap ? `in the 24 hours from ${time(asOf, zone)}` : 'in the next 24 hours';
  const { chance, verdict, detail } = reachOf(fires, origin, gap, period);
  return (
    <p class="lead" data-chance={chance ?? 'unknown'}>
      <b>{verdict}</b> {detail}
    </p>
  );
}

export function PlaceReach({
  answer,
  origin,
  zone,
}: {
  answer: Answer<Wildfires>;
  origin: Origin;
  zone: string;
}): VNode {
  const known = mapAnswer(answer, ({ features, as_of, missing_fires, numberMatched }) => ({
    fires: features.map(({ properties }) => properties),
    asOf: as_of,
    lack:
      numberMatched > features.length ? 'There are too many fires here to forecast.' : missing_fires?.message,
  }));
  return (
    <Section title="May fire reach it within a day?">
      <Verdict answer={known} origin={origin} zone={zone} />
      <p class="note">{WHAT_IT_IS}</p>
    </Section>
  );
}

interface Props {
  fire: DetailFacts;
  /** Of the request for `fire`. */
  answer: Answer<unknown>;
  origin?: Origin;
  zone: string;
}

export function WildfireReach({ fire, answer, origin, zone }: Props): VNode | null {
  const { towns, townList } = useSession();
  const { outlook } = fire;
  const inZones = useMemo(
    () =>
      towns
        .filter((town) => Math.abs(town[3] - fire.latitude) < 2)
        .map(([name, , longitude, latitude, people]) => ({
          name,
          people,
          chance: chanceAt(outlook?.features ?? [], { longitude, latitude }),
        }))
        .filter(({ chance }) => chance > 0)
        .sort((a, b) => b.people - a.people),
    [outlook, towns],
  );
  if (fire.status === 'out' || fire.kind === 'complex' || fire.static_heat) return null;
  if (!outlook)
    return (
      <Section title="Where it may reach">
        <p>Not known. Satellites have seen no recent heat of it, so there is nothing to forecast from.</p>
      </Section>
    );
  const townsAt = (chance: number): string => {
    const names = inZones.filter((town) => town.chance === chance).map(({ name }) => name);
    const more = names.length > MOST_TOWNS ? [`${names.length - MOST_TOWNS} more`] : [];
    return listOf([...names.slice(0, MOST_TOWNS), ...more]) || 'No town centre';
  };
  const drawn = CHANCES.filter((chance) => outlook.features.some((one) => one.properties.chance === chance));
  return (
    <Section
      title="Where it may reach"
      note={`The chance that fire is seen within 0.6 miles, in the 24 hours from ${time(outlook.issued_at, zone)}`}
    >
      {origin && (
        <Verdict
          answer={mapAnswer(answer, () => ({ fires: [fire], asOf: outlook.issued_at }))}
          origin={origin}
          zone={zone}
        />
      )}
      {drawn.length === 0 && (
        <p>Nowhere is the chance {100 * CHANCES[0]}% or more, so the map shows no zone.</p>
      )}
      <Doubt answer={townList} what="the towns" />
      {townList.data && (
        <Facts facts={drawn.toReversed().map((chance) => [bandOf(chance), townsAt(chance)])} />
      )}
      <p class="note">
        {fire.together && 'The zones are those of all the fires that have joined. '}
        {WHAT_IT_IS}
      </p>
    </Section>
  );
}
