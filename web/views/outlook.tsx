// The models' predictions. Each part is left out where the service gives none.
import type { VNode } from 'preact';
import type { CountyPrediction, DetailFacts, Total, NextDay } from '../api.js';
import { GOES_COLOUR, INK } from '../colours.js';
import { megawatts, month, percent, whole } from '../format.js';
import { Doubt } from '../parts/answered.js';
import { Section } from '../parts/layout.js';
import { useApi } from '../session.js';

interface Meter {
  label: string;
  value: number;
  text: string;
  isMain: boolean;
}

export function Meters({ meters }: { meters: readonly Meter[] }): VNode {
  const full = Math.max(...meters.map(({ value }) => value)) || 1;
  return (
    <dl class="meters">
      {meters.map(({ label, value, text, isMain }) => (
        <div>
          <dt>{label}</dt>
          <dd class="meter" aria-hidden="true">
            <i style={{ width: `${(100 * value) / full}%`, background: isMain ? INK.accent : GOES_COLOUR }} />
          </dd>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

export const power = (label: string, value: number, isMain: boolean): Meter => ({
  label,
  value,
  text: megawatts(value),
  isMain,
});

function NextDayPower({ of, nextDay }: { of: string; nextDay?: NextDay | null }): VNode | null {
  if (!nextDay) return null;
  const { low_mw: low, high_mw: high } = nextDay;
  return (
    <Section title="The next 24 hours" note={`Summed fire radiative power of ${of}, from polar satellites`}>
      <Meters
        meters={[
          power('Last 24 hours', nextDay.last_24h_frp_mw, false),
          power('Next, typically', nextDay.frp_mw, true),
        ]}
      />
      <p class="note">
        {low !== null && high !== null
          ? `Four times in five it is between ${whole(low)} and ${megawatts(high)}.`
          : 'It can be far more, and totals mostly are.'}{' '}
        Model {nextDay.model_version}
      </p>
    </Section>
  );
}

export function CountyNextDay({ geoid }: { geoid: string }): VNode {
  const answer = useApi<CountyPrediction[]>('v1/predictions/counties');
  const outlook = answer.data?.find((county) => county.geoid === geoid);
  if (answer.error)
    return (
      <Section title="The next 24 hours">
        <Doubt answer={answer} what="the prediction" />
      </Section>
    );
  return (
    <NextDayPower
      of="its active fires"
      nextDay={outlook && { ...outlook, frp_mw: outlook.next_day_frp_mw, low_mw: null, high_mw: null }}
    />
  );
}

/** The National Wildfire Coordinating Group's classes. */
const SIZE_CLASSES = {
  A: 'up to ¼ acre',
  B: '¼–10 acres',
  C: '10–100 acres',
  D: '100–300 acres',
  E: '300–1,000 acres',
  F: '1,000–5,000 acres',
  G: '5,000+ acres',
};

export function SizeClasses({ fire: { size_class } }: { fire: DetailFacts }): VNode | null {
  if (!size_class) return null;
  // Classes that it has outgrown have no chance left.
  const possible = Object.entries(SIZE_CLASSES).filter(([letter]) => size_class.probabilities[letter] > 0);
  if (possible.length < 2) return null;
  const meters = possible.map(([letter, range]) => {
    const value = size_class.probabilities[letter];
    return {
      label: `${letter}: ${range}`,
      value,
      text: percent(value),
      isMain: false,
    };
  });
  return (
    <Section title="Size classes" note="How large it may end, given its size so far">
      <Meters meters={meters} />
      <p class="note">Model {size_class.model_version}</p>
    </Section>
  );
}

const SHOWN_MONTHS = 6;

export function PredictedMonths({ months }: { months: readonly Total[] }): VNode | null {
  const predicted = months.filter((row) => row.predicted_intensity).slice(-SHOWN_MONTHS);
  if (predicted.length === 0) return null;
  return (
    <Section
      title="Seen and predicted"
      note="Summed fire radiative power, and what terrain and weather alone would suggest"
    >
      <dl class="facts">
        {predicted.map((row) => (
          <div>
            <dt>{month(row.year_month ?? '')}</dt>
            <dd>
              {megawatts(row.fire_intensity)} seen, {megawatts(row.predicted_intensity?.fire_intensity ?? 0)}{' '}
              predicted
            </dd>
          </div>
        ))}
      </dl>
      <p class="note">Model {predicted[0].predicted_intensity?.model_version}</p>
    </Section>
  );
}
