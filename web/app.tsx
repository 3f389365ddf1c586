import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Status } from './api.js';
import { useJson } from './hooks.js';
import { useLive } from './live.js';
import { Footer } from './parts/footer.js';
import { NewAlert } from './parts/new-alert.js';
import { PeriodPicker } from './parts/period.js';
import { Search } from './parts/search.js';
import { Upload } from './parts/upload.js';
import { placesOf, type CountyTopology } from './places.js';
import { daysOf, hashOf, parseRoute, type Route } from './route.js';
import { SessionContext, useSession, type Session } from './session.js';
import type { Town } from './towns.js';
import { CountyView } from './views/county.js';
import { EmptyView } from './views/empty.js';
import { FireView } from './views/fire.js';
import { Missing } from './views/missing.js';
import { NationView } from './views/nation.js';
import { StateView } from './views/state.js';

const REFRESH_MS = 60_000;
/** For the demo, whose clock runs fast, and while there is nothing to show yet. */
const QUICK_REFRESH_MS = 5000;

const NO_TOWNS: Town[] = [];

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
  if (kind === 'unknown') return <Missing message="This link leads to no view of the map." />;
  if (kind === 'nation') return status.last_day === null ? <EmptyView /> : <NationView />;
  if (kind === 'fires') return <FireView key={id} id={id} />;
  const place = places.get(id.toUpperCase());
  if (place?.kind !== kind)
    return <Missing message={`There is no ${kind === 'states' ? 'state' : 'county'} "${id}".`} />;
  return kind === 'states' ? <StateView key={id} state={place} /> : <CountyView key={id} county={place} />;
}

export function App(): VNode {
  const route = useRoute();
  const [everyMs, setEveryMs] = useState(QUICK_REFRESH_MS);
  const { revision, refresh, arrived } = useLive(everyMs);
  const { data: status, error } = useJson<Status>('v1/status', revision);
  const [hasMap, setHasMap] = useState(false);
  const boundaries = useJson<CountyTopology>(hasMap ? undefined : 'v1/boundaries', revision);
  const places = useMemo(() => boundaries.data && placesOf(boundaries.data), [boundaries.data]);
  const { data: towns = NO_TOWNS } = useJson<Town[]>(hasMap ? 'assets/towns.json' : undefined, 0);
  useEffect(() => setHasMap(places !== undefined), [places]);
  useEffect(
    () => setEveryMs(status?.last_day && !status.simulated && !error ? REFRESH_MS : QUICK_REFRESH_MS),
    [status, error],
  );

  if (!status || !places) {
    const failure = error ?? boundaries.error;
    return (
      <main class="splash" aria-busy={!failure}>
        <p role="status">{failure ? `${failure.message} Trying again…` : 'Loading the map…'}</p>
      </main>
    );
  }

  const linkTo: Session['linkTo'] = (view) => hashOf({ view, period: route.period });
  return (
    <SessionContext.Provider
      value={{ status, places, towns, route, days: daysOf(route.period, status), revision, linkTo }}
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
        <div class="toolbar">
          <a class="brand" href={linkTo({ kind: 'nation' })}>
            Emberline
          </a>
          <Search />
          {status.last_day !== null && route.view.kind !== 'fires' && <PeriodPicker />}
          <Upload onLoaded={refresh} />
        </div>
      </header>
      <CurrentView />
      <NewAlert alert={arrived} />
      <Footer />
    </SessionContext.Provider>
  );
}
