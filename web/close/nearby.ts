// Fires and listed incidents around a place, as one list.
import type { Fire, Incident } from '../api.js';
import { acres, contained, dotted, when } from '../format.js';
import { INCIDENT_TYPES } from '../parts/lists.js';
import { nameOf } from '../places.js';
import { viewOfIncident, type View } from '../route.js';
import { compass, growthOf, howFar, zoneOf, type Offset } from './words.js';

export interface Nearby {
  feature: Fire | Incident;
  view: View;
  name: string | null;
  title: string;
  offset: Offset;
  sizeAcres: number;
  size: string;
  lines: string[];
}

function ofFire(feature: Fire, now: string): Nearby {
  const fire = feature.properties;
  const heading = fire.heading_degrees;
  const isPrescribed = fire.incidents.length > 0 && fire.incidents.every(({ type }) => type === 'RX');
  return {
    feature,
    view: { kind: 'fires', id: fire.id },
    name: nameOf(fire),
    title: nameOf(fire) ?? 'Unnamed fire',
    offset: fire,
    sizeAcres: fire.size_acres,
    size: acres(fire),
    lines: [
      dotted(
        isPrescribed && INCIDENT_TYPES.RX,
        acres(fire),
        contained(fire),
        `seen ${when(fire.last_detected_at, now, zoneOf(fire))}`,
      ),
      dotted(growthOf(fire), heading !== null && `to the ${compass(heading)}`),
    ],
  };
}

function ofIncident(feature: Incident, now: string): Nearby {
  const incident = feature.properties;
  const [seen, zone] = [incident.last_detected_at, zoneOf(incident)];
  return {
    feature,
    view: viewOfIncident(incident),
    name: incident.name,
    title: incident.name,
    offset: incident,
    // A complex repeats the acres of its fires.
    sizeAcres: incident.type === 'CX' ? 0 : (incident.size_acres ?? 0),
    size: acres(incident),
    lines: [
      dotted(incident.type !== 'WF' && INCIDENT_TYPES[incident.type], acres(incident), contained(incident)),
      dotted(
        seen ? `Heat last seen ${when(seen, now, zone)}` : 'No heat seen',
        `updated ${when(incident.updated_at, now, zone)}`,
      ),
    ],
  };
}

/** The nearest first, as `fires` are. An incident that one of the fires holds is that fire, and static heat is no fire. */
export function nearbyOf(fires: readonly Fire[], incidents: readonly Incident[], now: string): Nearby[] {
  const burning = fires.filter(({ properties }) => !properties.static_heat);
  const held = new Set(burning.flatMap(({ properties }) => properties.incidents.map(({ id }) => id)));
  // Of one incident's detached pieces, only one that is nearer than all the rest gets a line.
  const listed = burning.filter(
    ({ id, properties: { part_of } }) =>
      !part_of ||
      burning.find((other) => other.id === part_of || other.properties.part_of === part_of)?.id === id,
  );
  return [
    ...listed.map((fire) => ofFire(fire, now)),
    ...incidents
      .filter(({ properties }) => !held.has(properties.id))
      .map((incident) => ofIncident(incident, now)),
  ].sort((a, b) => (a.offset.distance_km ?? 0) - (b.offset.distance_km ?? 0));
}

/** What a person wants to know first, of at least one fire. */
export function summaryOf(nearby: readonly Nearby[], approaching: readonly Nearby[]): string[] {
  const [nearest] = nearby;
  const largest = nearby.reduce((most, each) => (each.sizeAcres > most.sizeAcres ? each : most));
  const named = ({ name }: Nearby): string =>
    name ? `the ${name}`.replace('the Part', 'a part') : 'an unnamed fire';
  const told = (each: Nearby): string => `${named(each)} (${each.size}), ${howFar(each.offset)}`;
  return [
    largest === nearest
      ? `The nearest ${nearby.length > 1 ? 'and largest ' : ''}is ${told(nearest)}.`
      : `The nearest is ${told(nearest)}.`,
    largest === nearest ? '' : `The largest is ${told(largest)}.`,
    approaching.length > 0 ? `Lately growing this way: ${approaching.map(named).join(', ')}.` : '',
  ].filter(Boolean);
}
