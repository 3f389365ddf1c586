// The views of a wildfire and of a place. They are fetched together, when one is first opened.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { LOADING } from '../answer.js';
import type { WildfireDetail } from '../api.js';
import { Splash } from '../parts/layout.js';
import { hashOf, viewOf } from '../route.js';
import { idOfPosition } from '../search/coordinates.js';
import { useApi, useSession } from '../session.js';
import { Missing } from '../views/missing.js';
import { NearView } from './near.js';
import { useOrigin, type Origin } from './place.js';
import { WildfireView } from './wildfire.js';

function WildfireById({ id, origin }: { id: string; origin?: Origin }): VNode {
  const { route } = useSession();
  const [isGone, setGone] = useState(false);
  const answer = useApi<WildfireDetail>(isGone ? undefined : `v1/wildfires/${encodeURIComponent(id)}`, {
    near: origin && idOfPosition(origin),
    formerly: route.formerly,
    as: route.view.kind === 'wildfires' ? route.view.as : undefined,
  });
  const { data, error } = answer;
  useEffect(() => void (error?.status === 404 && setGone(true)), [error]);

  // The link follows an id that has given way, so that what is copied from here names the wildfire itself.
  const hasMoved = data !== undefined && data.id !== id;
  useEffect(() => {
    if (hasMoved)
      location.replace(hashOf({ ...route, view: viewOf(data.id), formerly: route.formerly ?? id }));
  }, [data?.id]);

  if (isGone) return <Missing message={`There is no wildfire "${id}".`} />;
  if (!data || hasMoved) return <Splash answer={hasMoved ? LOADING : answer} what="the fire" />;
  return <WildfireView wildfire={data} answer={answer} origin={origin} />;
}

export function CloseView(): VNode {
  const { view, near } = useSession().route;
  const place = useOrigin(view.kind === 'near' ? view.id : near);
  const origin = place.data;
  // A fire is worth seeing without its distance.
  if (place.state === 'loading' || (place.error && view.kind === 'near'))
    return <Splash answer={place} what="the place" />;
  if (view.kind !== 'near') return <WildfireById id={view.id ?? ''} origin={origin} />;
  return origin ? <NearView origin={origin} /> : <Missing message={`There is no place "${view.id}".`} />;
}
