import type { VNode } from 'preact';
import { mapAnswer } from '../answer.js';
import { dayRange } from '../format.js';
import { Layout } from '../parts/layout.js';
import { isHistory } from '../route.js';
import { useSession } from '../session.js';
import { AboutPower, LatestAlerts, Ranking, figuresOf, filesOf, sum, useFires, useTotals } from './area.js';

export function NationView(): VNode {
  const { days, status, places, linkTo } = useSession();
  const { totals, drawn } = useTotals();
  const { fires, ranked, list } = useFires(undefined, 6);
  const isNow = !isHistory(status) && days.to >= (status.last_day ?? '');
  const fileName = `emberline_US_${days.from}_${days.to}`;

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
    <Layout
      title={isNow ? 'Where the US is burning' : 'Where the US burned'}
      subtitle={`Fire seen from satellites, ${dayRange(days)} (UTC)`}
      subject={{ totals: drawn, fires: fires.data?.features, ranked }}
      answers={[totals, fires]}
      figures={figuresOf(totals, fires)}
      fileName={fileName}
      files={filesOf(days, fileName)}
    >
      {list}
      <LatestAlerts />
      <Ranking title="States" what="states" bars={states} first={8} />
      <Ranking title="Counties" what="counties" bars={counties} first={8} />
      <AboutPower totals={totals.data} />
    </Layout>
  );
}
