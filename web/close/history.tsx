import type { VNode } from 'preact';
import { GOES_COLOUR, INK } from '../colours.js';
import { Chart } from '../parts/chart.js';
import { Section } from '../parts/layout.js';
import { growthChart, isGoes, powerChart, type History } from './fire-charts.js';

export function GrowthAndPower({ history }: { history: History }): VNode | null {
  const { passes } = history;
  if (passes.length === 0) return null;
  return (
    <Section title="Growth and power" note="In the fire's local time">
      {passes.some(({ area_km2 }) => area_km2 > 0) ? (
        <Chart rows={history} draw={growthChart} />
      ) : (
        <p class="note">Only GOES has seen this fire, and its pixels are too coarse to show growth.</p>
      )}
      {passes.some(({ frp_mw }) => frp_mw !== null) ? (
        <>
          <Chart rows={history} draw={powerChart} />
          <p class="note">
            Fire radiative power (FRP) is the heat that a satellite measures. It rises with how fast fuel
            burns.
          </p>
        </>
      ) : (
        <p class="note">No satellite has measured its power.</p>
      )}
      <ul class="dot note">
        {!passes.every(isGoes) && (
          <li>
            <i style={{ background: INK.accent }} />
            Polar satellites pass a few times a day, and see in detail.
          </li>
        )}
        {passes.some(isGoes) && (
          <li>
            <i style={{ background: GOES_COLOUR }} />
            GOES looks every few minutes, in pixels over a mile wide.
          </li>
        )}
      </ul>
    </Section>
  );
}
