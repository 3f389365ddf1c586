import type { VNode } from 'preact';
import { mapAnswer } from '../answer.js';
import { withQuery } from '../api.js';
import { dayRange } from '../format.js';
import { Layout } from '../parts/layout.js';
import type { Place } from '../places.js';
import { useSession } from '../session.js';
import {
  AboutPower,
  LatestAlerts,
  Ranking,
  WithoutHeat,
  figuresOf,
  filesOf,
  useFires,
  useTotals,
} from './area.js';
import { UnusualMonth } from './unusual.js';

export function StateView({ state }: { state: Place }): VNode {
  const { days, places, linkTo } = useSession();
  const query = { ...days, state: state.id };
  const { totals, drawn } = useTotals(state);
  const { fires, ranked, list } = useFires(state, 5);
  const fileName = `emberline_${state.id}_${days.from}_${days.to}`;
  const bars = mapAnswer(totals, (rows) =>
    rows.map(({ geoid, name, fire_intensity }) => ({
      name: places.get(geoid)?.title.includes(' city,') ? `${name} city` : name,
      fire_intensity,
      href: linkTo({ kind: 'counties', id: geoid }),
    })),
  );
  return (
    <Layout
      title={state.name}
      subtitle={`Fire seen from satellites, ${dayRange(days)} (UTC)`}
      within={[]}
      subject={{ place: state, totals: drawn, fires: fires.data?.features, ranked }}
      answers={[totals, fires]}
      figures={figuresOf(totals, fires)}
      fileName={fileName}
      files={[
        ...filesOf(query, fileName),
        {
          label: 'Bar chart',
          format: 'SVG',
          from: withQuery('v1/counties', { ...query, format: 'svg', exclude: 'suspect,static' }),
        },
      ]}
    >
      <Ranking title="Counties, ranked" what="counties" bars={bars} first={12} />
      {list}
      <WithoutHeat place={state} />
      <LatestAlerts place={state} />
      <UnusualMonth place={state} />
      <AboutPower totals={totals.data} />
    </Layout>
  );
}
