// What the views of the country, a state and a county have in common.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { rankedBars } from '../../lib/reports/charts/index.js';
import { withQuery, type Alert, type Fires, type Incidents, type Query, type Total } from '../api.js';
import { count, megawatts, whole } from '../format.js';
import type { Loaded } from '../hooks.js';
import { Chart } from '../parts/chart.js';
import type { Download } from '../parts/downloads.js';
import { Section } from '../parts/layout.js';
import { AlertList, FireList, IncidentList, useMore } from '../parts/lists.js';
import type { Place } from '../places.js';
import { emergingFirst } from '../ranking.js';
import { useApi, useSession } from '../session.js';

const MAX_FIRES_ON_MAP = 1500;
const MAX_ALERTS = 100;
const MAX_INCIDENTS = 100;

export const filterOf = (place?: Place): Query =>
  place ? { [place.kind === 'states' ? 'state' : 'county']: place.id } : {};

export const sum = (
  totals: readonly Total[],
  field: `${'fire' | 'suspect' | 'static'}_intensity` | 'detections',
): number => totals.reduce((all, total) => all + total[field], 0);

/** What the page maps and ranks: the total without suspect pixels and static heat. */
export const ofFire = <Row extends Total>(row: Row): Row => ({
  ...row,
  fire_intensity: Math.max(0, row.fire_intensity - row.suspect_intensity - row.static_intensity),
});

export function useTotals(query: Query): Loaded<Total[]> {
  const loaded = useApi<Total[]>('v1/counties', query);
  return { ...loaded, data: useMemo(() => loaded.data?.map(ofFire), [loaded.data]) };
}

export function AboutPower({ totals = [] }: { totals?: readonly Total[] }): VNode {
  const [suspect, steady] = [sum(totals, 'suspect_intensity'), sum(totals, 'static_intensity')].map(
    megawatts,
  );
  return (
    <Section title="About these figures">
      <p class="note">
        Fire radiative power (FRP) is the heat that a satellite measures in a burning pixel, in megawatts.
        Summed over the passes of the polar satellites, it compares places and times. It is no area.
      </p>
      <p class="note">
        The map, the figures and the charts leave out {suspect} from implausible pixels, and {steady} of
        static heat from flares and volcanoes. The downloads give the raw sum, with both parts beside it.
      </p>
    </Section>
  );
}

export function figuresOf(totals?: readonly Total[], fires?: Fires): [string, string][] {
  if (!totals) return [];
  return [
    [megawatts(sum(totals, 'fire_intensity')), 'Summed fire radiative power'],
    [whole(sum(totals, 'detections')), 'Detections'],
    [fires ? whole(fires.numberMatched) : '…', 'Fires'],
  ];
}

/** The downloads of `/v1/counties` and `/v1/fires` for a query. */
export function filesOf(query: Query, fileName: string): Download[] {
  const totals = (format: string): Download => ({
    label: 'County totals',
    format,
    from: withQuery('v1/counties', { ...query, format: format.toLowerCase() }),
  });
  return [
    ...['CSV', 'GeoJSON', 'Shapefile'].map(totals),
    {
      label: 'Fires',
      format: 'GeoJSON',
      name: `${fileName}_fires.geojson`,
      from: withQuery('v1/fires', { ...query, limit: 50_000 }),
    },
  ];
}

const ORDERS = {
  probability: ['Likeliest', 'Most likely to become large'],
  size: ['Largest', 'Largest fires'],
  newest: ['Newest', 'Newest fires'],
};
type Order = keyof typeof ORDERS;

export interface AreaFires {
  loaded: Loaded<Fires>;
  ranked: string[];
  list: VNode;
}

/** The fires of the period in a place, for the map and as a list. */
export function useFires(place: Place | undefined, firstRows: number): AreaFires {
  const { days } = useSession();
  const [order, setOrder] = useState<Order>('probability');
  const loaded = useApi<Fires>('v1/fires', {
    ...days,
    ...filterOf(place),
    sort: order === 'size' ? 'acres' : order,
    limit: MAX_FIRES_ON_MAP,
  });
  const { features = [], numberMatched = 0, missing_fires: missing } = loaded.data ?? {};
  // A detached piece is on the map, but its incident is listed once.
  const ids = new Set(features.map(({ id }) => id));
  const main = features.filter(({ properties }) => !ids.has(properties.part_of ?? ''));
  const [shown, more] = useMore(firstRows, main.length, 'fires');
  const listed = (order === 'probability' ? emergingFirst(main, days.to) : main).slice(0, shown);
  // Without chances, the API's order by chance is that by size.
  const isScored =
    features.length === 0 || features.some(({ properties }) => properties.probability !== null);
  const shownOrder = order === 'probability' && !isScored ? 'size' : order;
  const [tab, title] = ORDERS[shownOrder];
  // Under another order, unscored fires may just have crowded out the scored ones.
  const tabs = Object.entries(ORDERS).filter(([each]) => each !== 'probability' || shownOrder === order);
  const note = isScored
    ? order === 'probability'
      ? 'Chance of reaching 1,000 acres. Fresh fires under that size first.'
      : 'Official sizes, or about what satellites saw. Under 1,000 acres, the chance of reaching that.'
    : 'These fires have no score, so they are not ranked by chance.';
  const list = (
    <Section
      title={loaded.data && listed.length === 0 ? 'Fires' : title}
      note={listed.length > 0 ? note : undefined}
    >
      {features.length > 1 && (
        <div class="tabs" role="group" aria-label="Order of fires">
          {tabs.map(([each, [label]]) => (
            <button key={each} aria-pressed={each === shownOrder} onClick={() => setOrder(each as Order)}>
              {label}
            </button>
          ))}
        </div>
      )}
      <FireList fires={listed} />
      {missing && <p class="note">{missing.message}</p>}
      {loaded.data && features.length === 0 && !missing && (
        <p class="note">No fire was seen in this period.</p>
      )}
      {more}
      {numberMatched > features.length && (
        <p class="note">
          The map has the {whole(features.length)} {tab.toLowerCase()} of {count(numberMatched, 'fire')}.
        </p>
      )}
    </Section>
  );
  return { loaded, ranked: listed.map(({ properties }) => properties.id), list };
}

export function WithoutHeat({ place }: { place: Place }): VNode | null {
  const query = {
    ...useSession().days,
    ...filterOf(place),
    heat: 'false',
    sort: 'size',
    limit: MAX_INCIDENTS,
  };
  const incidents = useApi<Incidents>('v1/incidents', query).data?.features ?? [];
  if (incidents.length === 0) return null;
  return (
    <Section
      title="Listed, but not seen"
      note="Official incidents in which no satellite found heat, the largest first"
    >
      <IncidentList incidents={incidents.map(({ properties }) => properties)} />
    </Section>
  );
}

export function LatestAlerts({ place }: { place?: Place }): VNode {
  const { data: alerts } = useApi<Alert[]>('v1/alerts', { ...filterOf(place), limit: MAX_ALERTS });
  const { status } = useSession();
  return (
    <Section title="Latest alerts" note={alerts?.length === 0 ? 'No alert has been raised.' : undefined}>
      <AlertList alerts={alerts ?? []} first={4} />
      {alerts?.[0] && <p class="note">{status.notice}</p>}
    </Section>
  );
}

interface Bar {
  name: string;
  fire_intensity: number;
  href: string;
}

export function Ranking({
  title,
  bars,
  first,
  what,
}: {
  title: string;
  bars?: Bar[];
  first: number;
  what: string;
}): VNode | null {
  const [limit, more] = useMore(first, bars?.length ?? 0, what);
  if (!bars) return null;
  return (
    <Section
      title={title}
      note={
        bars.length === 0
          ? 'No polar satellite detected fire in this period.'
          : 'Without implausible pixels, flares and volcanoes'
      }
    >
      {bars.length > 0 && (
        <Chart
          rows={{ bars, limit }}
          draw={(rows, width) => rankedBars(rows.bars, { width, limit: rows.limit })}
        />
      )}
      {more}
    </Section>
  );
}
