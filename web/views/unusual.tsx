import type { VNode } from 'preact';
import type { Unusual } from '../api.js';
import { month } from '../format.js';
import { Section } from '../parts/layout.js';
import type { Place } from '../places.js';
import { useApi, useSession } from '../session.js';
import { filterOf } from './area.js';
import { Meters, power } from './outlook.js';

const SHOWN_YEARS = 8;

/** The period's last month against the same days of other years. */
export function UnusualMonth({ place }: { place: Place }): VNode | null {
  const wanted = useSession().days.to.slice(0, 7);
  const { data } = useApi<Unusual>('v1/unusual', { ...filterOf(place), month: wanted });
  if (!data?.year_month) return null;
  const own = Number(data.year_month.slice(0, 4));
  const years = data.years
    .toSorted((a, b) => b.fire_intensity - a.fire_intensity)
    .filter(({ year }, index) => index < SHOWN_YEARS || year === own);
  return (
    <Section title={`Is ${month(data.year_month)} unusual here?`}>
      <p>{data.summary}</p>
      {years.length > 1 && (
        <Meters
          meters={years.map(({ year, fire_intensity }) => power(String(year), fire_intensity, year === own))}
        />
      )}
    </Section>
  );
}
