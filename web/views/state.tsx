import type { VNode } from 'preact';
import { mapAnswer } from '../answer.js';
import { withQuery } from '../api.js';
import { Layout } from '../parts/layout.js';
import { Reports } from '../parts/reports.js';
import type { Place } from '../places.js';
import { useSession } from '../session.js';
import { AboutPower, LatestAlerts, Ranking, useArea } from './area.js';
import { UnusualMonth } from './unusual.js';

export function StateView({ state }: { state: Place }): VNode {
  const { days, places, linkTo } = useSession();
  const query = { ...days, state: state.id };
  const { totals, list, layout } = useArea(state);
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
      {...layout}
      within={[]}
      files={[
        ...layout.files,
        {
          label: 'Bar chart',
          format: 'SVG',
          from: withQuery('v1/counties', {
            ...query,
            format: 'svg',
            exclude: 'suspect,static',
            labelled: 'true',
          }),
        },
      ]}
    >
      {list}
      <Reports place={state} />
      <Ranking title="Counties, ranked" what="counties" bars={bars} first={12} />
      <LatestAlerts place={state} />
      <UnusualMonth place={state} />
      <AboutPower totals={totals.data} />
    </Layout>
  );
}
