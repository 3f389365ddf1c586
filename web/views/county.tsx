import type { VNode } from 'preact';
import { monthsByYear, timeline } from '../../lib/reports/charts/index.js';
import { allOf, isEmpty, mapAnswer, vouched, type Answer } from '../answer.js';
import { withQuery, type Coverage, type Status, type Total } from '../api.js';
import { coveredDays } from '../gaps.js';
import { Answered, isWorthShowing } from '../parts/answered.js';
import { Chart } from '../parts/chart.js';
import { Layout, Section } from '../parts/layout.js';
import { Reports } from '../parts/reports.js';
import type { Place } from '../places.js';
import { addDays } from '../route.js';
import { useApi, useSession } from '../session.js';
import { AboutPower, LatestAlerts, ofFire, useArea } from './area.js';
import { CountyNextDay, PredictedMonths } from './outlook.js';
import { UnusualMonth } from './unusual.js';

function noteOn(months: readonly Total[]): string {
  const years = [...new Set(months.map(({ year_month = '' }) => year_month.slice(0, 4)))];
  return years.length > 1 ? `${years.at(-1)} against earlier years` : `Only ${years[0]} has detections here`;
}

/** Zeros that stretch the first and last year's lines over every stored month, so that a quiet one shows as quiet. */
function withQuietMonths(
  months: readonly Total[],
  { first_day, last_day }: Status,
): { year_month?: string; fire_intensity: number }[] {
  const [first, last] = [months[0], months[months.length - 1]].map(({ year_month = '' }) =>
    year_month.slice(0, 4),
  );
  const ends = [[`${first}-01`, first_day ?? ''].sort()[1], [`${last}-12`, last_day ?? ''].sort()[0]];
  return [...months.map(ofFire), ...ends.map((end) => ({ year_month: end.slice(0, 7), fire_intensity: 0 }))];
}

const GAP_NOTE = 'A break in the line is a time for which no data is stored.';

/** Takes a day or a month. */
const isGapIn = ({ satellites }: Coverage, period: string): boolean =>
  !satellites.some(({ spans }) =>
    spans.some(({ from, to }) => from.slice(0, period.length) <= period && period <= to),
  );

function MonthByMonth({ months, coverage }: { months: Answer<Total[]>; coverage: Answer<Coverage> }): VNode {
  const { status } = useSession();
  const gap = mapAnswer(coverage, (data) =>
    coveredDays(data) > 0 ? null : 'No data from polar satellites is stored for this county.',
  );
  const answer = isEmpty(months)
    ? vouched(months, gap)
    : mapAnswer(allOf(months, coverage), ([rows]) => rows);
  const covered = coverage.data;
  return (
    <Section title="Month by month" note={answer.data?.[0] && noteOn(answer.data)}>
      <Answered
        answer={answer}
        what="the months"
        none="No polar satellite has detected fire here on any stored day."
      >
        {(data) =>
          covered && (
            <>
              <Chart
                rows={{ months: withQuietMonths(data, status), covered }}
                draw={(rows, width) =>
                  monthsByYear(rows.months, {
                    width,
                    interactive: true,
                    isGap: (month) => isGapIn(rows.covered, month),
                  })
                }
              />
              {covered.months.some(({ days_covered }) => days_covered === 0) && (
                <p class="note">{GAP_NOTE}</p>
              )}
            </>
          )
        }
      </Answered>
    </Section>
  );
}

function DayByDay({ geoid, coverage }: { geoid: string; coverage: Coverage }): VNode | null {
  const { days } = useSession();
  const isReadable = days.from < days.to && days.to <= addDays(days.from, 366);
  const totals = useApi<Total[]>(isReadable ? 'v1/counties' : undefined, {
    ...days,
    county: geoid,
    by: 'day',
  });
  if (!isWorthShowing(totals)) return null;
  // The zeros stretch the line over the whole period.
  const pointsOf = (rows: Total[]): { period: string; fire_intensity: number }[] => [
    ...[days.from, days.to].map((period) => ({ period, fire_intensity: 0 })),
    ...rows.map(ofFire).map(({ date = '', fire_intensity }) => ({ period: date, fire_intensity })),
  ];
  return (
    <Section title="Day by day">
      <Answered answer={totals} what="the days">
        {(data) => (
          <Chart
            rows={{ points: pointsOf(data), coverage }}
            draw={(rows, width) =>
              timeline(rows.points, { width, interactive: true, isGap: (day) => isGapIn(rows.coverage, day) })
            }
          />
        )}
      </Answered>
    </Section>
  );
}

export function CountyView({ county }: { county: Place }): VNode {
  const { places } = useSession();
  const { totals, list, layout } = useArea(county);
  const coverage = useApi<Coverage>('v1/coverage', { county: county.id });
  const monthsPath = `v1/counties/${county.id}/months`;
  const months = useApi<Total[]>(monthsPath);
  return (
    <Layout
      title={county.title}
      {...layout}
      within={[places.get(county.state)]}
      files={[
        {
          label: 'Monthly totals',
          format: 'CSV',
          from: withQuery(monthsPath, { format: 'csv', labelled: 'true' }),
        },
        {
          label: 'Line chart',
          format: 'SVG',
          from: withQuery(monthsPath, { format: 'svg', exclude: 'suspect,static', labelled: 'true' }),
        },
        ...layout.files,
      ]}
    >
      <MonthByMonth months={months} coverage={coverage} />
      <UnusualMonth place={county} />
      {list}
      <Reports place={county} />
      {coverage.data && <DayByDay geoid={county.id} coverage={coverage.data} />}
      <CountyNextDay geoid={county.id} />
      <PredictedMonths months={months.data ?? []} />
      <LatestAlerts place={county} />
      <AboutPower totals={totals.data} />
    </Layout>
  );
}
