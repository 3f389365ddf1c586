// The sections of a wildfire's view that tell what is on record.
import type { VNode } from 'preact';
import type { Answer } from '../answer.js';
import type { Alert, DetailFacts } from '../api.js';
import { acres, contained, count, dotted, openChance, percent, time } from '../format.js';
import { Answered, isWorthShowing } from '../parts/answered.js';
import type { Download } from '../parts/downloads.js';
import { Facts, Section } from '../parts/layout.js';
import { Kind, standingInAlert, useMore } from '../parts/lists.js';
import { coordinatesOf } from '../search/coordinates.js';
import { useSession } from '../session.js';

interface Props {
  fire: DetailFacts;
  zone: string;
}

/** The opening of the story that goes on, where it has taken over another's too. `alerts` are newest first. */
export const openingOf = (alerts: readonly Alert[]): Alert | undefined =>
  alerts.find(({ id }) => id === alerts[0].opening_id);

export function Reasons({ fire, alerts, zone }: Props & { alerts: readonly Alert[] }): VNode | null {
  const { status } = useSession();
  const opening = openingOf(alerts);
  // The alerts of a complex are those of its members.
  if (!opening && (alerts.length > 0 || fire.kind === 'complex' || fire.last_detected_at === null))
    return null;
  const chance = opening ? openChance(opening) : null;
  const note = opening
    ? `Raised ${opening.name && opening.name !== fire.name ? `for the ${opening.name}, ` : ''}${time(opening.raised_at, zone)}${chance === null ? '' : `, at a chance of ${percent(chance)}`}. What was known then:`
    : fire.model === null
      ? 'It was loaded as history, which is never scored.'
      : 'What is known of it so far';
  return (
    <Section title={opening ? 'Why it alerted' : 'No alert'} note={note}>
      <ul class="reasons">
        {(opening ?? fire).reasons.map((reason) => (
          <li>{reason}</li>
        ))}
      </ul>
      <p class="note">{status.notice}</p>
    </Section>
  );
}

export function Alerts({ fire, alerts, zone }: Props & { alerts: Answer<Alert[]> }): VNode | null {
  const [shown, more] = useMore(4, alerts.data?.length ?? 0, 'alerts');
  if (!isWorthShowing(alerts)) return null;
  const rowOf = (alert: Alert): VNode => (
    <li class="what" key={alert.id}>
      <span class="spread">
        <small class="standing">
          {dotted(alert.name !== fire.name && (alert.name ?? 'Unnamed'), standingInAlert(alert))}
        </small>
        <Kind alert={alert} />
      </span>
      <small>{time(alert.raised_at, zone)}</small>
      {alert.kind !== 'large-fire' && <small>{alert.reasons[0]}</small>}
    </li>
  );
  return (
    <Section title="Its alerts" note="With what was known then">
      <Answered answer={alerts} what="its alerts">
        {(data) => <ol>{data.slice(0, shown).map(rowOf)}</ol>}
      </Answered>
      {more}
    </Section>
  );
}

export function KnownWhen({ fire: { history, name }, zone }: Props): VNode | null {
  const [shown, more] = useMore(5, history.length, 'changes');
  if (history.length < 2) return null;
  const clock = new Intl.DateTimeFormat('en-US', {
    timeZone: zone,
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  });
  return (
    <Section title="What was known when" note="Each change, in the fire's local time">
      <Facts
        facts={history
          .toReversed()
          .slice(0, shown)
          .map((entry) => [
            <time dateTime={entry.at}>{clock.format(new Date(entry.at))}</time>,
            dotted(entry.name !== name && (entry.name ?? 'Unnamed'), acres(entry), contained(entry)),
          ])}
      />
      {more}
    </Section>
  );
}

export function Record({ fire, zone }: Props): VNode {
  const { places, linkTo } = useSession();
  const { origin, listed_acres } = fire;
  const timeOf = (at: string | null): string | null => at && time(at, zone);
  const counties = fire.geoids.map((id) => (
    <a href={linkTo({ kind: 'counties', id })}>{places.get(id)?.title ?? id}</a>
  ));
  return (
    <Section
      title="The record"
      note={origin ? 'Listings are from the National Interagency Fire Center' : undefined}
    >
      <Facts
        facts={[
          ['Discovered', timeOf(fire.discovered_at)],
          ['Listing updated', timeOf(fire.updated_at)],
          [
            'Listed size',
            listed_acres !== null && acres({ size_acres: listed_acres, size_source: 'official' }),
          ],
          ['First seen', timeOf(fire.first_detected_at)],
          ['Last seen', timeOf(fire.last_detected_at)],
          ['Point of origin', origin && coordinatesOf({ longitude: origin[0], latitude: origin[1] })],
          ['Centre of its heat', fire.last_detected_at && coordinatesOf(fire)],
          ['Counties', counties.length > 0 && counties],
          ['Polar satellites saw', fire.pixels > 0 && count(fire.pixels, 'pixel')],
          ['Scored by', fire.model],
          ['Id', fire.id],
        ]}
      />
    </Section>
  );
}

export function filesOf({ id, timeline }: DetailFacts, fileName: string, isSimulated: boolean): Download[] {
  const lines = [
    ['time', 'satellite', 'frp_mw', 'area_km2', ...(isSimulated ? ['simulated'] : [])],
    ...timeline.map((pass) => [
      pass.time,
      pass.satellite,
      pass.frp_mw,
      pass.area_km2,
      ...(isSimulated ? [true] : []),
    ]),
  ];
  return [
    {
      label: 'This fire',
      format: 'GeoJSON',
      name: `${fileName}.geojson`,
      from: `v1/wildfires/${encodeURIComponent(id)}`,
    },
    {
      isDisabled: timeline.length === 0,
      label: 'Its passes',
      format: 'CSV',
      name: `${fileName}.csv`,
      from: () =>
        new Blob(
          lines.map((line) => `${line.join()}\n`),
          { type: 'text/csv' },
        ),
    },
  ];
}
