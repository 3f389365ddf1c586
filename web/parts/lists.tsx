import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Alert, Fire, FireFacts } from '../api.js';
import { BY_CHANCE, FIRE_COLOURS } from '../colours.js';
import { acres, percent, time, when } from '../format.js';
import { whereIs } from '../places.js';
import { useSession } from '../session.js';
import { nearTown } from '../towns.js';

const MORE_ROWS = 20;

/** How many rows to show, and the button that shows more. */
export function useMore(first: number, total: number, what: string): [shown: number, button: VNode | null] {
  const [shown, setShown] = useState(first);
  const button = (
    <button class="more" onClick={() => setShown(shown + MORE_ROWS)}>
      More {what}
    </button>
  );
  return [shown, total > shown ? button : null];
}

export const sizeOf = ({ area_km2 }: { area_km2: number }): string =>
  area_km2 > 0 ? acres(area_km2) : 'GOES only';

/** An alert's size may come from GOES, and so exceed the area seen burning. */
export const estimateOf = ({ area_km2 }: Alert): string =>
  area_km2 > 0 ? `est. ${acres(area_km2)}` : 'size unknown';

function Chance({ fire }: { fire: FireFacts }): VNode | null {
  const { probability } = fire;
  if (fire.static_heat) return <span class="tag">Static heat</span>;
  if (probability === null) return null;
  return (
    <span class="chance">
      {percent(probability)}
      <span class="meter">
        <i
          style={{ width: `${100 * probability}%`, background: FIRE_COLOURS[BY_CHANCE.classOf(fire) ?? 0] }}
        />
      </span>
    </span>
  );
}

function Where({ of }: { of: FireFacts | Alert }): VNode {
  const { towns } = useSession();
  const near = useMemo(() => nearTown(towns, of), [towns, of.latitude, of.longitude]);
  return (
    <span class="where">
      <b>{whereIs(of)}</b> <small>{near}</small>
    </span>
  );
}

/** Numbered as they are on the map. */
export function FireList({ fires }: { fires: readonly Fire[] }): VNode {
  const { linkTo, status } = useSession();
  return (
    <ol class="rows">
      {fires.map(({ properties: fire }, index) => (
        <li key={fire.id}>
          <a href={linkTo({ kind: 'fires', id: fire.id })}>
            <span class="rank">{index + 1}</span>
            <span class="what">
              <Where of={fire} />
              <small>
                {sizeOf(fire)} · last seen {when(fire.last_detected_at, status.now)}
              </small>
            </span>
            <Chance fire={fire} />
          </a>
        </li>
      ))}
    </ol>
  );
}

const KINDS: Record<string, string | undefined> = {
  'large-fire': 'Likely large',
  growing: 'Growing',
  quiet: 'Quiet',
};

export const Kind = ({ alert: { kind } }: { alert: Alert }): VNode => (
  <span class="tag" data-kind={kind}>
    {KINDS[kind] ?? kind}
  </span>
);

export function AlertList({ alerts, first }: { alerts: readonly Alert[]; first: number }): VNode {
  const { linkTo, status } = useSession();
  const [shown, more] = useMore(first, alerts.length, 'alerts');
  return (
    <>
      <ol class="rows">
        {alerts.slice(0, shown).map((alert) => (
          <li key={alert.id}>
            <a href={linkTo({ kind: 'fires', id: alert.fire_id })}>
              <span class="what">
                <Where of={alert} />
                <small>
                  <time dateTime={alert.raised_at} title={time(alert.raised_at)}>
                    {when(alert.raised_at, status.now)}
                  </time>{' '}
                  · {estimateOf(alert)}
                  {alert.probability !== null && ` · ${percent(alert.probability)} chance`}
                </small>
              </span>
              <Kind alert={alert} />
            </a>
          </li>
        ))}
      </ol>
      {more}
    </>
  );
}
