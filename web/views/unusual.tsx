import type { VNode } from 'preact';
import type { Unusual } from '../api.js';
import { month } from '../format.js';
import { Doubt } from '../parts/answered.js';
import { Section } from '../parts/layout.js';
import { filterOf, type Place } from '../places.js';
import { useApi, useSession } from '../session.js';
import { Meters, power } from './outlook.js';

const SHOWN_YEARS = 8;

/** The period's last month against the same days of other years. */
export function UnusualMonth({ place }: { place: Place }): VNode | null {
  const wanted = useSession().days.to.slice(0, 7);
  const answer = useApi<Unusual>('v1/unusual', { ...filterOf(place), month: wanted });
  const { data } = answer;
  if (!data?.year_month && !answer.error) return null;
  const own = Number(wanted.slice(0, 4));
  const years = (data?.years ?? [])
    .toSorted((a, b) => b.fire_intensity - a.fire_intensity)
    .filter(({ year }, index) => index < SHOWN_YEARS || year === own);
  return (
    <Section title={`Is ${month(wanted)} unusual here?`}>
      <Doubt answer={answer} what="the comparison" />
      {data && <p>{data.summary}</p>}
      {years.length > 1 && (
        <Meters
          meters={years.map(({ year, fire_intensity }) => power(String(year), fire_intensity, year === own))}
        />
      )}
    </Section>
  );
}
