// What the views of the country, a state and a county have in common.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { LARGE_ACRES } from '../../lib/domain/incidents/acres.js';
import { rankedBars } from '../../lib/reports/charts/index.js';
import { allOf, figureOf, known, mapAnswer, vouched, type Answer } from '../answer.js';
import { withQuery, type Alert, type Query, type Total, type Wildfire, type Wildfires } from '../api.js';
import { count, dayRange, megawatts, whole } from '../format.js';
import { useVouchedForPeriod } from '../gaps.js';
import { useKept } from '../hooks.js';
import { Answered } from '../parts/answered.js';
import { Chart } from '../parts/chart.js';
import type { Download } from '../parts/downloads.js';
import { Section, type LayoutProps } from '../parts/layout.js';
import { AlertList, WildfireList, useMore } from '../parts/lists.js';
import { filterOf, type Place } from '../places.js';
import { useApi, useSession } from '../session.js';

const MAX_LARGEST = 1000;
const MAX_LISTED = 500;
const MAX_ALERTS = 100;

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
function useTotals(place?: Place): { totals: Answer<Total[]>; drawn?: Total[] } {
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

/** The downloads of `/v1/counties` and `/v1/wildfires` for a query. */
function filesOf(query: Query): Download[] {
  const totals = (format: string): Download => ({
    label: 'County totals',
    format,
    from: withQuery('v1/counties', { ...query, format: format.toLowerCase(), labelled: 'true' }),
  });
  const fires = (label: string, format: string, more: Query): Download => ({
    label,
    format,
    from: withQuery('v1/wildfires', { ...query, ...more, format: format.toLowerCase() }),
  });
  return [
    ...['CSV', 'GeoJSON', 'Shapefile'].map(totals),
    ...['CSV', 'GeoJSON', 'KML'].map((format) =>
      fires('Fires', format, { unrecorded: 'true', limit: 50_000 }),
    ),
    fires('Acres by county', 'CSV', { unrecorded: 'true', by: 'county' }),
  ];
}

const ORDERS = {
  concern: {
    tab: 'Now',
    title: 'What matters now',
    note: 'Burning, growing and uncontained first. Under 1,000 acres, the chance of reaching that.',
  },
  probability: {
    tab: 'Likeliest',
    title: 'Most likely to become large',
    note: 'Fires that burn and are still under 1,000 acres, by their chance of reaching that. The more one is contained, the lower it stands.',
  },
  size: { tab: 'Largest', title: 'Largest fires', note: 'Official sizes, or about what satellites saw' },
  newest: { tab: 'Newest', title: 'Newest fires', note: 'By discovery, or by the first heat seen' },
};
type Order = keyof typeof ORDERS;

/** A chance stays what it was at its highest, while crews close in. */
const threatOf = ({ properties }: Wildfire): number =>
  (properties.probability ?? 0) * (100 - (properties.containment ?? 0));

interface AreaFires {
  /** The largest, and how many there are. */
  fires: Answer<Wildfires>;
  onMap: { fires?: Wildfire[]; ranked: string[] };
  list: VNode;
}

/** The wildfires of the period in a place: a list, and for the map those and the largest. */
function useFires(place?: Place): AreaFires {
  const { days, status } = useSession();
  const [chosen, setOrder] = useKept<Order | undefined>('order', undefined);
  const query = { ...days, ...filterOf(place), unrecorded: 'true' };
  const largest = useApi<Wildfires>('v1/wildfires', { ...query, sort: 'size', limit: MAX_LARGEST });
  const missing = largest.data?.missing_fires?.message;
  const fires = useVouchedForPeriod(vouched(largest, known(missing ?? null)), place);

  // An earlier period has no "now", and nor has loaded history, which is never scored.
  const isHistory = largest.data?.features.every(({ properties }) => !properties.model);
  const orders: Order[] =
    days.to < (status.last_day ?? '') || isHistory
      ? ['size', 'newest']
      : ['concern', 'probability', 'size', 'newest'];
  const order = orders.find((each) => each === chosen) ?? orders[0];
  const isOpen = order === 'probability' && { status: 'burning', max_acres: LARGE_ACRES - 1 };
  const ordered = useApi<Wildfires>(order === 'size' ? undefined : 'v1/wildfires', {
    ...query,
    ...isOpen,
    sort: order,
    limit: MAX_LISTED,
  });
  const answer = order === 'size' ? fires : mapAnswer(allOf(fires, ordered), ([, data]) => data);
  const features = answer.data?.features;
  const listed = useMemo(
    () => (isOpen ? features?.toSorted((a, b) => threatOf(b) - threatOf(a)) : features),
    [features],
  );
  const [shown, more] = useMore(5, listed?.length ?? 0, 'fires');
  const drawn = useMemo(
    () =>
      largest.data && [
        ...new Map([...(listed ?? []), ...largest.data.features].map((fire) => [fire.id, fire])).values(),
      ],
    [listed, largest.data],
  );

  const rows = listed?.slice(0, shown) ?? [];
  const total = fires.data?.numberMatched ?? 0;
  const { title, note } = total > 0 ? ORDERS[order] : { title: 'Fires', note: undefined };
  const list = (
    <Section title={title} note={note}>
      {(chosen || total > 1) && (
        <div class="tabs" role="group" aria-label="Order of fires">
          {orders.map((each) => (
            <button key={each} aria-pressed={each === order} onClick={() => setOrder(each)}>
              {ORDERS[each].tab}
            </button>
          ))}
        </div>
      )}
      <Answered
        answer={answer}
        what="the fires"
        none={
          total > 0
            ? 'None of the fires here is both burning and that small.'
            : 'No fire was seen or listed in this period.'
        }
      >
        {() => (
          <>
            <WildfireList fires={rows} />
            {missing && <p class="note">{missing}</p>}
          </>
        )}
      </Answered>
      {more}
      {drawn && total > drawn.length && (
        <p class="note">
          The map has {whole(drawn.length)} of {count(total, 'fire')}: the largest, and the first of this
          list.
        </p>
      )}
    </Section>
  );
  return { fires, onMap: { fires: drawn, ranked: rows.map(({ id }) => id) }, list };
}

interface Area {
  totals: Answer<Total[]>;
  list: VNode;
  layout: Required<Pick<LayoutProps, 'subtitle' | 'subject' | 'answers' | 'figures' | 'fileName' | 'files'>>;
}

export function useArea(place?: Place): Area {
  const { days } = useSession();
  const { totals, drawn } = useTotals(place);
  const { fires, onMap, list } = useFires(place);
  const fileName = `emberline_${place?.id ?? 'US'}_${days.from}_${days.to}`;
  const layout: Area['layout'] = {
    subtitle: `Fire seen from satellites, ${dayRange(days)} (UTC)`,
    subject: { place, totals: drawn, ...onMap },
    answers: [totals, fires],
    figures: [
      [figureOf(totals, (rows) => megawatts(sum(rows, 'fire_intensity'))), 'Summed fire radiative power'],
      [figureOf(totals, (rows) => whole(sum(rows, 'detections'))), 'Detections, without GOES'],
      [figureOf(fires, ({ numberMatched }) => whole(numberMatched)), 'Fires'],
    ],
    fileName,
    files: filesOf({ ...days, ...filterOf(place) }),
  };
  return { totals, list, layout };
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
