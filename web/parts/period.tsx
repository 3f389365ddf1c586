import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hashOf, isDay, rollingDays } from '../route.js';
import { useSession } from '../session.js';

const PRESETS = [
  ['1', 'Day'],
  ['7', 'Week'],
  ['30', '30 days'],
  ['365', 'Year'],
  ['all', 'All'],
];

export function PeriodPicker(): VNode {
  const { route, days, status } = useSession();
  const from = useRef<HTMLInputElement>(null);
  const to = useRef<HTMLInputElement>(null);
  const [isReversed, setReversed] = useState(false);

  // Set only when the period changes: a refresh must not wipe a date that is half typed.
  useLayoutEffect(() => {
    if (from.current && from.current.value !== days.from) from.current.value = days.from;
    if (to.current && to.current.value !== days.to) to.current.value = days.to;
    setReversed(false);
  }, [days.from, days.to, route]);

  function onChange(): void {
    const period = { from: from.current?.value ?? '', to: to.current?.value ?? '' };
    if (!isDay(period.from) || !isDay(period.to)) return;
    setReversed(period.from > period.to);
    if (period.from <= period.to) location.hash = hashOf({ view: route.view, period });
  }

  return (
    <div class="period" role="group" aria-label="Period">
      <div class="presets">
        {PRESETS.map(([length, label]) => (
          <a
            href={hashOf({ view: route.view, period: { days: length } })}
            aria-current={length === rollingDays(route.period, status)}
          >
            {label}
          </a>
        ))}
      </div>
      <div class="dates">
        <input
          ref={from}
          type="date"
          max="2099-12-31"
          aria-label="First day"
          aria-invalid={isReversed}
          onChange={onChange}
        />
        <span aria-hidden="true">to</span>
        <input
          ref={to}
          type="date"
          max="2099-12-31"
          aria-label="Last day"
          aria-invalid={isReversed}
          onChange={onChange}
        />
        {isReversed && (
          <p class="popup" role="alert">
            The first day is after the last.
          </p>
        )}
      </div>
    </div>
  );
}
