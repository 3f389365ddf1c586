import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { acresOfAlert, verdictOf } from '../../lib/domain/messages/verdict.js';
import type { Alert, Fire, FireFacts, IncidentFacts } from '../api.js';
import { BY_CHANCE, FIRE_COLOURS } from '../colours.js';
import { acres, contained, dotted, openChance, percent, time, when } from '../format.js';
import { useKept } from '../hooks.js';
import { nameOf, whereIs } from '../places.js';
import { viewOfIncident, type View } from '../route.js';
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

export const sizeInAlert = (alert: Alert): string =>
  acres({ ...alert, size_acres: acresOfAlert(alert) || null });

export const viewOfAlert = ({ incident_id, fire_id }: Alert): View =>
  viewOfIncident({ id: incident_id, fire_id });

function Chance({ fire }: { fire: FireFacts }): VNode | null {
  const probability = openChance(fire);
  if (fire.static_heat) return <span class="tag">Static heat</span>;
  if (probability === null)
    return fire.containment === null ? null : <small class="contained">{contained(fire)}</small>;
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

function Where({ of }: { of: FireFacts | IncidentFacts | Alert }): VNode {
  const { towns } = useSession();
  const near = useMemo(() => nearTown(towns, of), [towns, of.latitude, of.longitude]);
  return (
    <span class="where">
      <b>{nameOf({ part_of: null, ...of }) ?? whereIs(of)}</b> <small>{of.name ? whereIs(of) : near}</small>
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
                {acres(fire)} · seen {when(fire.last_detected_at, status.now)}
              </small>
            </span>
            <Chance fire={fire} />
          </a>
        </li>
      ))}
    </ol>
  );
}

export const INCIDENT_TYPES: Record<string, string | undefined> = {
  WF: 'Wildfire',
  RX: 'Prescribed burn',
  CX: 'Complex',
};

export function IncidentList({ incidents }: { incidents: readonly IncidentFacts[] }): VNode {
  const { linkTo, status } = useSession();
  const [shown, more] = useMore(4, incidents.length, 'incidents');
  return (
    <>
      <ol class="rows">
        {incidents.slice(0, shown).map((incident) => (
          <li key={incident.id}>
            <a href={linkTo(viewOfIncident(incident))}>
              <span class="what">
                <Where of={incident} />
                <small>
                  {dotted(
                    acres(incident),
                    contained(incident),
                    `updated ${when(incident.updated_at, status.now)}`,
                  )}
                </small>
              </span>
              {incident.type !== 'WF' && <span class="tag">{INCIDENT_TYPES[incident.type]}</span>}
            </a>
          </li>
        ))}
      </ol>
      {more}
    </>
  );
}

const OPENINGS = { large: 'Large', likely: 'Likely large', possible: 'Possibly large' };
const FOLLOW_UPS: Record<string, string | undefined> = { growing: 'Growing', quiet: 'Quiet' };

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
            <a href={linkTo(viewOfAlert(alert))}>
              <span class="what">
                <Where of={alert} />
                <small>
                  <time dateTime={alert.raised_at} title={time(alert.raised_at)}>
                    {when(alert.raised_at, status.now)}
                  </time>{' '}
                  · {sizeInAlert(alert)}
                  {openChance(alert) !== null && ` · ${percent(alert.probability ?? 0)} chance`}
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
