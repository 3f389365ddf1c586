import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { dayOf, hashOf, rollingDays, type Days } from '../route.js';
import { useSession } from '../session.js';

const PRESETS = [
  ['1', 'Day'],
  ['7', 'Week'],
  ['30', '30 days'],
  ['365', 'Year'],
  ['all', 'All'],
];

const HINTS = {
  typing: 'Press Enter to show these days.',
  unfinished: 'Give both days in full.',
  reversed: 'The first day is after the last.',
};

/** A date field holds a year typed as 26 as 0026, and 2026 as 0202 before its last digit. */
const typedDay = ({ value }: HTMLInputElement): string | undefined =>
  value.startsWith('0') && !value.startsWith('00') ? undefined : dayOf(value.replace(/^00/, '20'));

export function PeriodPicker(): VNode {
  const { route, days, status } = useSession();
  const from = useRef<HTMLInputElement>(null);
  const to = useRef<HTMLInputElement>(null);
  const isKeyDown = useRef(false);
  const [hint, setHint] = useState<keyof typeof HINTS>();

  function show(period: Days): void {
    if (from.current && from.current.value !== period.from) from.current.value = period.from;
    if (to.current && to.current.value !== period.to) to.current.value = period.to;
    setHint(undefined);
  }
  // Only when the period changes: a refresh must not wipe a date that is half typed.
  useLayoutEffect(() => show(days), [days.from, days.to, route]);

  /** False if the fields hold no period. */
  function apply(): boolean {
    const [first, last] = [from, to].map(({ current }) => current && typedDay(current));
    if (!first || !last || first > last) {
      setHint(first && last ? 'reversed' : 'unfinished');
      return false;
    }
    show({ from: first, to: last });
    location.hash = hashOf({ view: route.view, period: { from: first, to: last } });
    return true;
  }
  // Each key makes a date of its own, so typed ones wait for Enter or for the focus to leave. One from the calendar does not.
  const field = {
    type: 'date',
    max: '9999-12-31',
    'aria-invalid': hint !== undefined && hint !== 'typing',
    onKeyDown({ key }: KeyboardEvent): void {
      isKeyDown.current = key !== ' ' && key !== 'Enter';
      if (key === 'Enter' && hint) apply();
      if (key === 'Escape') show(days);
    },
    onKeyUp: () => (isKeyDown.current = false),
    onPointerDown: () => (isKeyDown.current = false),
    onChange: () => (isKeyDown.current ? setHint('typing') : apply()),
    onBlur({ relatedTarget }: FocusEvent): void {
      const isLeft = ![from, to].some(({ current }) => current === relatedTarget);
      if (isLeft && hint && !apply()) show(days);
    },
  } as const;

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
        <input ref={from} aria-label="First day" {...field} />
        <span aria-hidden="true">to</span>
        <input ref={to} aria-label="Last day" {...field} />
        {hint && (
          <p class={hint === 'typing' ? 'popup note' : 'popup'} role="alert">
            {HINTS[hint]}
          </p>
        )}
      </div>
    </div>
  );
}
