import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { allOf } from './answer.js';
import type { PageSettings, Source, Status } from './api.js';
import { count } from './format.js';
import { useJson, useModule } from './hooks.js';
import { useLive } from './live.js';
import { EmbedFooter, Footer } from './parts/footer.js';
import { Splash } from './parts/layout.js';
import { NewAlert } from './parts/new-alert.js';
import { PeriodPicker } from './parts/period.js';
import { Search } from './parts/search.js';
import { Upload } from './parts/upload.js';
import { placesOf, type CountyTopology } from './places.js';
import { daysOf, hashOf, isClose, parseRoute, type Route, type View } from './route.js';
import { SessionContext, useSession } from './session.js';
import type { Town } from './towns.js';
import { CountyView } from './views/county.js';
import { EmptyView } from './views/empty.js';
import { Missing } from './views/missing.js';
import { NationView } from './views/nation.js';
import { AreaReport } from './views/report.js';
import { StateView } from './views/state.js';

const REFRESH_MS = 60_000;
/** For the demo, whose clock runs fast, and while there is nothing to show yet. */
const QUICK_REFRESH_MS = 5000;

const NO_TOWNS: Town[] = [];

const loadCloseViews = (): Promise<typeof import('./close/index.js')> => import('./close/index.js');

function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const onChange = (): void => setHash(location.hash);
    addEventListener('hashchange', onChange);
    onChange();
    return () => removeEventListener('hashchange', onChange);
  }, []);
  return useMemo(() => parseRoute(hash), [hash]);
}

function CurrentView(): VNode {
  const { route, status, places } = useSession();
  const { kind, id = '' } = route.view;
  const close = useModule(isClose(route.view) ? loadCloseViews : undefined);
  if (kind === 'unknown' || kind === 'reports')
    return <Missing message="This link leads to no view of the map." />;
  if (kind === 'nation') return status.last_day === null ? <EmptyView /> : <NationView />;
  if (isClose(route.view)) {
    return close.data ? (
      <close.data.CloseView key={`${kind}/${id}`} />
    ) : (
      <Splash answer={close} what="this view" />
    );
  }
  const place = places.get(id.toUpperCase());
  if (place?.kind !== kind)
    return <Missing message={`There is no ${kind === 'states' ? 'state' : 'county'} "${id}".`} />;
  return kind === 'states' ? <StateView key={id} state={place} /> : <CountyView key={id} county={place} />;
}

export function App({ isEmbedded }: { isEmbedded: boolean }): VNode {
  const route = useRoute();
  const [everyMs, setEveryMs] = useState(QUICK_REFRESH_MS);
  const { revision, refresh, arrived } = useLive(everyMs, isEmbedded);
  const statusAnswer = useJson<Status>('v1/status', revision);
  const { data: status, error } = statusAnswer;
  const sources = useJson<Source[]>('v1/sources', revision);
  const boundaries = useJson<CountyTopology>('v1/boundaries', revision, { isFixed: true });
  const settingsAnswer = useJson<PageSettings>('assets/settings.json', revision, { isFixed: true });
  const settings = settingsAnswer.data;
  const places = useMemo(() => boundaries.data && placesOf(boundaries.data), [boundaries.data]);
  const townList = useJson<Town[]>(places && 'assets/towns.json', revision, { isFixed: true });
  const towns = townList.data ?? NO_TOWNS;
  useEffect(
    () => setEveryMs(status?.last_day && !status.simulated && !error ? REFRESH_MS : QUICK_REFRESH_MS),
    [status, error],
  );

  if (!status || !places || !settings)
    return <Splash answer={allOf(statusAnswer, boundaries, settingsAnswer)} what="the map" />;

  function linkTo(view: View): string {
    // From a place, and on from fire to fire, distances are told from that place.
    const near = route.view.kind === 'near' ? route.view.id : route.near;
    const from = isClose(view) && { near: view.kind === 'near' ? undefined : near, km: route.km };
    return (isEmbedded ? './' : '') + hashOf({ view, period: route.period, ...from });
  }
  const open = (view: View): void => void window.open(linkTo(view), isEmbedded ? '_blank' : '_self');
  if (route.view.kind === 'reports' && !isEmbedded)
    return <AreaReport key={route.view.id} area={route.view.id} writes={status.writes} />;
  const days = daysOf(route.period, status);
  return (
    <SessionContext.Provider
      value={{
        status,
        settings,
        isEmbedded,
        places,
        towns,
        townList,
        sources,
        route,
        days,
        revision,
        linkTo,
        open,
      }}
    >
      <header>
        {status.simulated && (
          <p class="banner">
            <strong>Simulated data.</strong> This is a demo: every fire, total and alert is made up.
          </p>
        )}
        {error && (
          <p class="banner failing" role="alert">
            <strong>{error.message}</strong> What you see may be out of date. Trying again…
          </p>
        )}
        {status.clock_ahead_seconds !== 0 && (
          <p class="banner failing">
            <strong>
              The service's clock is {count(Math.round(Math.abs(status.clock_ahead_seconds) / 60), 'minute')}{' '}
              {status.clock_ahead_seconds > 0 ? 'fast' : 'slow'}.
            </strong>{' '}
            The ages shown here are out by as much.
          </p>
        )}
        {!isEmbedded && (
          <div class="toolbar">
            <a class="brand" href={linkTo({ kind: 'nation' })}>
              Emberline
            </a>
            <Search />
            {status.last_day !== null && !isClose(route.view) && <PeriodPicker />}
            <Upload onLoaded={refresh} />
          </div>
        )}
      </header>
      <CurrentView />
      <NewAlert alert={arrived} />
      {isEmbedded ? <EmbedFooter /> : <Footer />}
    </SessionContext.Provider>
  );
}
