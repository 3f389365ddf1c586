import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { stateOfGeoid } from '../../lib/domain/counties/states.js';
import { wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import { withQuery, type WatchArea } from '../api.js';
import { useJson } from '../hooks.js';
import { verticesOf, type Mark } from '../map/overlay.js';
import { boxOf } from '../map/sheet.js';
import { Section } from '../parts/layout.js';
import { TokenForm } from '../parts/token-form.js';
import type { Places } from '../places.js';
import { useSession } from '../session.js';
import { authorization, token } from '../token.js';
import { circleOf } from './marks.js';

function marksOf({ counties, states, radius, features }: WatchArea, places: Places): Mark[] {
  const named = [...counties, ...states.map((fips) => stateOfGeoid(fips)?.code ?? '')].flatMap(
    (id) => places.get(id) ?? [],
  );
  return [
    ...named.map(({ polygons }) => ({ type: 'MultiLineString' as const, coordinates: polygons.flat() })),
    ...(radius ? [circleOf(radius, radius.km)] : []),
    ...features.features.map(({ geometry }) => geometry),
  ].map((geometry) => ({ role: 'watched', geometry }));
}

const NONE: Mark[] = [];

/** The viewer's choice lasts from one view to the next. */
let wasWanted = false;

/** The watch areas around a place. They can be private, so the service gives them only to those who may write. */
export function useWatched(centre: Position, km: number): { marks: Mark[]; section: VNode | null } {
  const { settings, status, places, isEmbedded } = useSession();
  const [isWanted, setWanted] = useState(wasWanted);
  const [attempts, setAttempts] = useState(0);
  const isOffered = settings.has_watch_areas && status.writes !== 'closed' && !isEmbedded;
  const lacksToken = status.writes === 'token' && !token.current;
  const bbox = boxOf([verticesOf(circleOf(centre, km))])
    .map((degrees) => wrapLongitude(degrees).toFixed(2))
    .join();
  const isAsked = isOffered && isWanted && !lacksToken;
  const { data, error } = useJson<WatchArea[]>(
    isAsked ? withQuery('v1/watch-areas', { bbox }) : undefined,
    attempts,
    { headers: authorization },
  );
  const marks = useMemo(
    () => (isAsked && data ? data.flatMap((area) => marksOf(area, places)) : NONE),
    [isAsked, data],
  );
  if (!isOffered) return { marks, section: null };

  const isRefused = error?.status === 401;
  const section = (
    <Section title="Watch areas" note="Only those who may load data can see them.">
      <button aria-pressed={isWanted} onClick={() => setWanted((wasWanted = !isWanted))}>
        Show on the map
      </button>
      {error && (
        <p class="problem" role="alert">
          {isRefused ? 'That is not the token.' : error.message}
        </p>
      )}
      {isWanted && (lacksToken || isRefused) && (
        <TokenForm action="Show" onGiven={() => setAttempts(attempts + 1)} />
      )}
    </Section>
  );
  return { marks, section };
}
