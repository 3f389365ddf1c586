// What the views of the country, a state and a county have in common.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { rankedBars } from '../../lib/reports/charts/index.js';
import { figureOf, known, mapAnswer, vouched, type Answer } from '../answer.js';
import { withQuery, type Alert, type Fires, type Incidents, type Query, type Total } from '../api.js';
import { count, megawatts, whole } from '../format.js';
import { useVouchedForPeriod } from '../gaps.js';
import { useKept } from '../hooks.js';
import { Answered, isWorthShowing } from '../parts/answered.js';
import { Chart } from '../parts/chart.js';
import type { Download } from '../parts/downloads.js';
import { Section, type Figure } from '../parts/layout.js';
import { AlertList, FireList, IncidentList, useMore } from '../parts/lists.js';
import { filterOf, type Place } from '../places.js';
import { emergingFirst } from '../ranking.js';
import { useApi, useSession } from '../session.js';

const MAX_FIRES_ON_MAP = 1500;
const MAX_ALERTS = 100;
const MAX_INCIDENTS = 100;

export const sum = (
  totals: readonly Total[],
  field: `${'fire' | 'suspect' | 'static'}_intensity` | 'detections',
): number => totals.reduce((all, total) => all + total[field], 0);

/** What the page maps and ranks: the total without suspect pixels and static heat. */
export const ofFire = <Row extends Total>(row: Row): Row => ({
  ...row,
  fire_intensity: Math.max(0, row.fire_intensity - row.suspect_intensity - row.static_intensity),
});

/** The period's totals of the counties in a place, and those to draw: a county is drawn among its neighbours. */
export function useTotals(place?: Place): { totals: Answer<Total[]>; drawn?: Total[] } {
  const isCounty = place?.kind === 'counties';
  const raw = useApi<Total[]>('v1/counties', { ...useSession().days, ...(!isCounty && filterOf(place)) });
  const around = useMemo(() => mapAnswer(raw, (rows) => rows.map(ofFire)), [raw]);
  const own = mapAnswer(around, (rows) => rows.filter(({ geoid }) => !isCounty || geoid === place.id));
  return { totals: useVouchedForPeriod(own, place), drawn: around.data };
}

export function AboutPower({ totals }: { totals?: readonly Total[] }): VNode {
  const [suspect, steady] = (['suspect_intensity', 'static_intensity'] as const).map((part) =>
    totals ? megawatts(sum(totals, part)) : 'the power',
  );
  return (
    <Section title="About these figures">
      <p class="note">
        Fire radiative power (FRP) is the heat that a satellite measures in a burning pixel, in megawatts.
        Summed over the passes of the polar satellites, it compares places and times. It is no area. GOES
        looks every few minutes and would swamp the sum, so it counts towards fires, but not towards power or
        detections.
      </p>
      <p class="note">
        The map, the figures and the charts leave out {suspect} from implausible pixels, and {steady} of
        static heat from flares and volcanoes. The downloads give the raw sum, with both parts beside it.
      </p>
    </Section>
  );
}

export const figuresOf = (totals: Answer<Total[]>, fires: Answer<Fires>): Figure[] => [
  [figureOf(totals, (rows) => megawatts(sum(rows, 'fire_intensity'))), 'Summed fire radiative power'],
  [figureOf(totals, (rows) => whole(sum(rows, 'detections'))), 'Detections, without GOES'],
  [figureOf(fires, ({ numberMatched }) => whole(numberMatched)), 'Fires'],
];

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
  fires: Answer<Fires>;
  ranked: string[];
  list: VNode;
}

/** The fires of the period in a place, for the map and as a list. */
export function useFires(place: Place | undefined, firstRows: number): AreaFires {
  const { days } = useSession();
  const [chosen, setOrder] = useKept<Order | undefined>('order', undefined);
  const order = chosen ?? 'probability';
  const query = { ...days, ...filterOf(place), limit: MAX_FIRES_ON_MAP };
  const asked = useApi<Fires>('v1/fires', { ...query, sort: order === 'size' ? 'acres' : order });
  const isScored =
    !asked.data?.features[0] || asked.data.features.some(({ properties }) => properties.probability !== null);
  // Without chances, the API's order by chance is by pixels, which is not that of the sizes shown.
  const shownOrder = order === 'probability' && !isScored ? 'size' : order;
  const bySize = useApi<Fires>(shownOrder === order ? undefined : 'v1/fires', { ...query, sort: 'acres' });
  const answer = shownOrder === order ? asked : bySize;
  const missing = answer.data?.missing_fires?.message;
  const fires = useVouchedForPeriod(vouched(answer, known(missing ?? null)), place);
  const { features = [], numberMatched = 0 } = fires.data ?? {};
  // A detached piece is on the map, but its incident is listed once.
  const ids = new Set(features.map(({ id }) => id));
  const main = features.filter(({ properties }) => !ids.has(properties.part_of ?? ''));
  const [shown, more] = useMore(firstRows, main.length, 'fires');
  const listed = (shownOrder === 'probability' ? emergingFirst(main, days.to) : main).slice(0, shown);
  const [tab, title] = ORDERS[shownOrder];
  // Under another order, unscored fires may just have crowded out the scored ones.
  const tabs = Object.entries(ORDERS).filter(([each]) => each !== 'probability' || shownOrder === order);
  const note = isScored
    ? order === 'probability'
      ? 'Chance of reaching 1,000 acres. Fresh fires under that size first.'
      : 'Official sizes, or about what satellites saw. Under 1,000 acres, the chance of reaching that.'
    : 'These fires have no score, so they are not ranked by chance.';
  const list = (
    <Section title={listed.length === 0 ? 'Fires' : title} note={listed.length > 0 ? note : undefined}>
      {(chosen || features.length > 1) && (
        <div class="tabs" role="group" aria-label="Order of fires">
          {tabs.map(([each, [label]]) => (
            <button key={each} aria-pressed={each === shownOrder} onClick={() => setOrder(each as Order)}>
              {label}
            </button>
          ))}
        </div>
      )}
      <Answered answer={fires} what="the fires" none="No fire was seen in this period.">
        {() => (
          <>
            <FireList fires={listed} />
            {missing && <p class="note">{missing}</p>}
          </>
        )}
      </Answered>
      {more}
      {numberMatched > features.length && (
        <p class="note">
          The map has the {whole(features.length)} {tab.toLowerCase()} of {count(numberMatched, 'fire')}.
        </p>
      )}
    </Section>
  );
  return { fires, ranked: listed.map(({ properties }) => properties.id), list };
}

export function WithoutHeat({ place }: { place: Place }): VNode | null {
  const query = {
    ...useSession().days,
    ...filterOf(place),
    heat: 'false',
    sort: 'size',
    limit: MAX_INCIDENTS,
  };
  const incidents = useApi<Incidents>('v1/incidents', query);
  if (!isWorthShowing(incidents)) return null;
  return (
    <Section
      title="Listed, but not seen"
      note="Official incidents in which no satellite found heat, the largest first"
    >
      <Answered answer={incidents} what="the incidents">
        {({ features }) => <IncidentList incidents={features.map(({ properties }) => properties)} />}
      </Answered>
    </Section>
  );
}

export function LatestAlerts({ place }: { place?: Place }): VNode {
  const alerts = useApi<Alert[]>('v1/alerts', { ...filterOf(place), limit: MAX_ALERTS });
  const { status } = useSession();
  return (
    <Section title="Latest alerts">
      <Answered answer={alerts} what="the alerts" none="No alert has been raised.">
        {(data) => (
          <>
            <AlertList alerts={data} first={4} />
            <p class="note">{status.notice}</p>
          </>
        )}
      </Answered>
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
  bars: Answer<Bar[]>;
  first: number;
  what: string;
}): VNode {
  const [limit, more] = useMore(first, bars.data?.length ?? 0, what);
  return (
    <Section title={title} note={bars.data?.[0] && 'Without implausible pixels, flares and volcanoes'}>
      <Answered answer={bars} what="the totals" none="No polar satellite detected fire in this period.">
        {(data) => (
          <Chart
            rows={{ bars: data, limit }}
            draw={(rows, width) => rankedBars(rows.bars, { width, limit: rows.limit })}
          />
        )}
      </Answered>
      {more}
    </Section>
  );
}
