import type { VNode } from 'preact';
import { mapAnswer } from '../answer.js';
import { Layout } from '../parts/layout.js';
import { Reports } from '../parts/reports.js';
import { isHistory } from '../route.js';
import { useSession } from '../session.js';
import { AboutPower, LatestAlerts, Ranking, sum, useArea } from './area.js';

export function NationView(): VNode {
  const { days, status, places, linkTo } = useSession();
  const { totals, list, layout } = useArea();
  const isNow = !isHistory(status) && days.to >= (status.last_day ?? '');

  const states = mapAnswer(totals, (rows) =>
    [...new Set(rows.map(({ state }) => state))].map((id) => ({
      name: places.get(id)?.name ?? id,
      fire_intensity: sum(
        rows.filter(({ state }) => state === id),
        'fire_intensity',
      ),
      href: linkTo({ kind: 'states', id }),
    })),
  );
  const counties = mapAnswer(totals, (rows) =>
    rows.map((total) => ({
      name: `${total.name}, ${total.state}`,
      fire_intensity: total.fire_intensity,
      href: linkTo({ kind: 'counties', id: total.geoid }),
    })),
  );

  return (
    <Layout title={isNow ? 'Where the US is burning' : 'Where the US burned'} {...layout}>
      {list}
      <Reports />
      <LatestAlerts />
      <Ranking title="States" what="states" bars={states} first={8} />
      <Ranking title="Counties" what="counties" bars={counties} first={8} />
      <AboutPower totals={totals.data} />
    </Layout>
  );
}
