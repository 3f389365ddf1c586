// The sections of a fire's view that tell what is on record.
import type { VNode } from 'preact';
import type { Alert, FireDetail, FireFacts } from '../api.js';
import { acres, contained, count, dotted, megawatts, openChance, percent, time } from '../format.js';
import type { Download } from '../parts/downloads.js';
import { Facts, Section } from '../parts/layout.js';
import { INCIDENT_TYPES, Kind, sizeInAlert, useMore } from '../parts/lists.js';
import { coordinatesOf } from '../search/coordinates.js';
import { useSession } from '../session.js';
import { openingOf } from './opening.js';

interface Props {
  fire: FireFacts;
  alerts: readonly Alert[];
  zone: string;
}

export function Reasons({ fire, alerts, zone }: Props): VNode {
  const { status } = useSession();
  const opening = openingOf(fire, alerts);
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

export function Listings({ fire: { incidents }, zone }: Omit<Props, 'alerts'>): VNode {
  const [shown, more] = useMore(3, incidents.length, 'incidents');
  return (
    <Section
      title="Official listing"
      note={
        incidents.length === 0
          ? 'No agency has listed an incident here. Small fires and farm burns often never are.'
          : `From the National Interagency Fire Center${incidents.length > 1 ? `. This heat spans ${incidents.length} incidents, and bears the name of the first.` : ''}`
      }
    >
      <ul class="rows">
        {incidents.slice(0, shown).map((incident) => (
          <li class="what">
            <b>{incident.name}</b>
            <small>
              {dotted(
                INCIDENT_TYPES[incident.type],
                acres({ size_acres: incident.acres, size_source: 'official' }),
                contained(incident),
              )}
            </small>
            <small>Discovered {time(incident.discovered_at, zone)}</small>
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}

export function Alerts({ alerts, zone }: Omit<Props, 'fire'>): VNode | null {
  const [shown, more] = useMore(4, alerts.length, 'alerts');
  if (alerts.length === 0) return null;
  return (
    <Section title="Its alerts" note="With the size that was known then">
      <Facts
        facts={alerts.slice(0, shown).map((alert) => [
          <Kind alert={alert} />,
          <>
            {time(alert.raised_at, zone)}
            <br />
            <small>{dotted(alert.name, sizeInAlert(alert))}</small>
          </>,
        ])}
      />
      {more}
    </Section>
  );
}

export function Record({ fire, zone }: Omit<Props, 'alerts'>): VNode {
  const { places, linkTo } = useSession();
  return (
    <Section title="The record">
      <Facts
        facts={[
          ['First seen', time(fire.first_detected_at, zone)],
          ['Last seen', time(fire.last_detected_at, zone)],
          ['Centre', coordinatesOf(fire)],
          [
            'Counties',
            fire.geoids.map((id) => (
              <a href={linkTo({ kind: 'counties', id })}>{places.get(id)?.title ?? id}</a>
            )),
          ],
          ['Polar satellites', count(fire.detections, 'detection')],
          ['GOES', count(fire.goes_detections, 'detection')],
          ['Summed power, polar', megawatts(fire.fire_intensity)],
          ['Hottest pixel, polar', megawatts(fire.peak_frp_mw)],
          ['Scored by', fire.model ?? 'Not scored'],
          ['Fire id', fire.id],
        ]}
      />
    </Section>
  );
}

export function filesOf(fire: FireDetail, fileName: string, isSimulated: boolean): Download[] {
  const { id, timeline } = fire.properties;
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
    { label: 'This fire', format: 'GeoJSON', name: `${fileName}.geojson`, from: `v1/fires/${id}` },
    {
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
