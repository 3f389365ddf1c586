// The views of a fire, an incident and a place. They are fetched together, when one is first opened.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { LOADING } from '../answer.js';
import type { FireDetail, IncidentDetail } from '../api.js';
import { Splash } from '../parts/layout.js';
import { hashOf, viewOfIncident, type View } from '../route.js';
import { idOfPosition } from '../search/coordinates.js';
import { useApi, useSession } from '../session.js';
import { Missing } from '../views/missing.js';
import { FireView } from './fire.js';
import { IncidentView } from './incident.js';
import { NearView } from './near.js';
import { useOrigin, type Origin } from './place.js';

function FireOrIncident({ view, origin }: { view: View; origin?: Origin }): VNode {
  const { route } = useSession();
  const { kind, id = '' } = view;
  const what = kind === 'fires' ? 'fire' : 'incident';
  const [isGone, setGone] = useState(false);
  const answer = useApi<FireDetail | IncidentDetail>(
    isGone ? undefined : `v1/${kind}/${encodeURIComponent(id)}`,
    { near: origin && idOfPosition(origin) },
  );
  const { data, error } = answer;
  useEffect(() => void (error?.status === 404 && setGone(true)), [error]);

  // The link follows a fire that has merged, a duplicate record, and an incident whose heat has been seen.
  const current =
    data &&
    (kind === 'fires'
      ? { kind, id: data.properties.id }
      : viewOfIncident((data as IncidentDetail).properties));
  const hasMoved = current !== undefined && current.id !== id;
  useEffect(() => void (hasMoved && location.replace(hashOf({ ...route, view: current }))), [current?.id]);

  if (isGone) return <Missing message={`There is no ${what} "${id}".`} />;
  if (!data || hasMoved) return <Splash answer={hasMoved ? LOADING : answer} what={`the ${what}`} />;
  return kind === 'fires' ? (
    <FireView fire={data as FireDetail} answer={answer} origin={origin} />
  ) : (
    <IncidentView incident={data as IncidentDetail} answer={answer} origin={origin} />
  );
}

export function CloseView(): VNode {
  const { view, near } = useSession().route;
  const place = useOrigin(view.kind === 'near' ? view.id : near);
  const origin = place.data;
  // A fire is worth seeing without its distance.
  if (place.state === 'loading' || (place.error && view.kind === 'near'))
    return <Splash answer={place} what="the place" />;
  if (view.kind !== 'near') return <FireOrIncident view={view} origin={origin} />;
  return origin ? <NearView origin={origin} /> : <Missing message={`There is no place "${view.id}".`} />;
}
