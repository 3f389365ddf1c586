import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { acresOfAlert, verdictOf } from '../../lib/domain/messages/verdict.js';
import type { Alert, Wildfire, WildfireFacts } from '../api.js';
import { BY_CHANCE, FIRE_COLOURS } from '../colours.js';
import {
  sizeOf,
  wholeOf,
  capital,
  contained,
  dotted,
  estimate,
  joinedOf,
  openChance,
  percent,
  standing,
  time,
  when,
} from '../format.js';
import { useKept } from '../hooks.js';
import { whereIs } from '../places.js';
import { viewOf } from '../route.js';
import { useSession } from '../session.js';
import { nearTown } from '../towns.js';

const MORE_ROWS = 20;

/** How many rows to show, and the button that shows more. */
export function useMore(first: number, total: number, what: string): [shown: number, button: VNode | null] {
  const [shown, setShown] = useKept(what, first);
  const button = (
    <button class="more" onClick={() => setShown(shown + MORE_ROWS)}>
      More {what}
    </button>
  );
  return [shown, total > shown ? button : null];
}

/** What the alert said of its wildfire's size, containment and chance. */
export function standingInAlert(alert: Alert): string {
  const chance = openChance(alert);
  return dotted(
    sizeOf({ ...alert, size_acres: alert.together ? alert.size_acres : acresOfAlert(alert) || null }),
    contained(alert),
    alert.together && `with those joined, ${wholeOf(alert)}`,
    chance !== null && alert.kind === 'large-fire' && `${percent(chance)} chance`,
  );
}

function Chance({ fire }: { fire: WildfireFacts }): VNode | null {
  const probability = openChance(fire);
  if (probability === null || fire.status !== 'burning') return null;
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

function Where({ of }: { of: WildfireFacts | Alert }): VNode {
  const { towns } = useSession();
  const near = useMemo(() => nearTown(towns, of), [towns, of.latitude, of.longitude]);
  return (
    <span class="where">
      <b>{of.name ?? whereIs(of)}</b> <small>{of.name ? whereIs(of) : near}</small>
    </span>
  );
}

interface ListProps {
  fires: readonly Wildfire[];
  /** In place of each one's county and chance, where the list is of one neighbourhood. */
  asideOf?: (fire: WildfireFacts) => string;
  warningOf?: (fire: WildfireFacts) => string | false;
  /** They have all joined, which no row need repeat. */
  isGroup?: boolean;
}

/** Numbered as they are on the map. */
export function WildfireList({ fires, asideOf, warningOf, isGroup }: ListProps): VNode {
  const { linkTo, status } = useSession();
  function latelyOf(fire: WildfireFacts): string {
    const seen = fire.last_detected_at ? `seen ${when(fire.last_detected_at, status.now)}` : 'no heat seen';
    const growth = fire.growth_acres_24h
      ? `${estimate(fire.growth_acres_24h).replace('about ', '+')} in 24 h`
      : null;
    // The first of a group has the group's growth, which may be newer than its own last heat.
    if (growth && fire.together?.wildfire_ids[0] === fire.id) return `${growth}, with those it has joined`;
    return capital(dotted(fire.status === 'burning' ? growth : fire.status, seen));
  }
  return (
    <ol class="rows">
      {fires.map(({ properties: fire }, index) => (
        <li key={fire.id}>
          <a href={linkTo(viewOf(fire.id))}>
            <span class="rank">{index + 1}</span>
            <span class="what">
              {asideOf ? (
                <span class="spread">
                  <b>{fire.name ?? 'Unnamed fire'}</b> <span>{asideOf(fire)}</span>
                </span>
              ) : (
                <Where of={fire} />
              )}
              <small class="standing">{standing(fire)}</small>
              <small>{latelyOf(fire)}</small>
              {fire.together && !isGroup && (
                <small>
                  With {joinedOf(fire, 1)}: {wholeOf(fire)}
                </small>
              )}
              {warningOf?.(fire) && <small class="approaching">{warningOf(fire)}</small>}
            </span>
            {!asideOf && !isGroup && <Chance fire={fire} />}
          </a>
        </li>
      ))}
    </ol>
  );
}

const OPENINGS = { large: 'Large', likely: 'Likely large', possible: 'Possibly large' };
const FOLLOW_UPS: Record<string, string | undefined> = {
  growing: 'Growing',
  quiet: 'Quiet',
  corrected: 'Corrected',
};

export function kindOf(alert: Alert): string {
  if (alert.kind !== 'large-fire') return FOLLOW_UPS[alert.kind] ?? alert.kind;
  return alert.basis === 'official' ? 'Listed as large' : OPENINGS[verdictOf(alert)];
}

export const Kind = ({ alert }: { alert: Alert }): VNode => (
  <span class="tag" data-kind={alert.kind}>
    {kindOf(alert)}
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
            <a href={linkTo(viewOf(alert.wildfire_id))}>
              <span class="what">
                <Where of={alert} />
                <small>
                  <time dateTime={alert.raised_at} title={time(alert.raised_at)}>
                    {when(alert.raised_at, status.now)}
                  </time>{' '}
                  · {standingInAlert(alert)}
                </small>
                {alert.correction && <small>{alert.reasons[0]}</small>}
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
