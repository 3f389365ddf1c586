// Made-up listings and perimeters for the demo's fires. No name stands for a real incident.
import type { Position as Vertex } from 'geojson';
import { ACRES_PER_KM2 } from '../../../lib/domain/geo/distance.js';
import type { Incident } from '../../../lib/domain/messages/incident.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE } from '../../../lib/support/time.js';
import type { Perimeter } from '../../registrar/index.js';
import { edgeOf, lengthKmAt, type SimulatedFire } from './season.js';

const FIRST_WORDS = [
  'TIN',
  'OWL',
  'QUARTZ',
  'LANTERN',
  'THISTLE',
  'SADDLE',
  'HERON',
  'COPPER',
  'MARMOT',
  'ANVIL',
  'SORREL',
];
const SECOND_WORDS = [
  'FLAT',
  'GULCH',
  'SPRING',
  'BENCH',
  'DRAW',
  'KNOB',
  'HOLLOW',
  'PASS',
  'WASH',
  'SPUR',
  'MESA',
  'FORK',
  'GAP',
];

const FIRST_LISTED_MINUTES = 170;
const REPORT_EVERY_MINUTES = 12 * 60;

/** A report gives the size as it was a little earlier. */
const REPORT_LAG_MINUTES = 120;

/** Every large fire is listed, and one small one in this many. */
const SMALL_LISTED = 4;

export interface SimulatedListing {
  listing: Incident;
  perimeter?: Perimeter;
}

function perimeterOf(fire: SimulatedFire, lengthKm: number): Vertex[] {
  return Array.from({ length: 49 }, (_, step) => {
    const { latitude, longitude } = edgeOf(fire, lengthKm, (-2 * Math.PI * (step % 48)) / 48);
    return [longitude, latitude].map((degrees) => Math.round(degrees * 1e4) / 1e4);
  });
}

function reportsOf(fire: SimulatedFire, serial: number): SimulatedListing[] {
  const reports: SimulatedListing[] = [];
  const name = `${FIRST_WORDS[serial % FIRST_WORDS.length]} ${SECOND_WORDS[serial % SECOND_WORDS.length]}`;
  const lastMinutes = (fire.days + 1) * MINUTES_PER_DAY;
  for (let minutes = FIRST_LISTED_MINUTES; minutes < lastMinutes; minutes += REPORT_EVERY_MINUTES) {
    const age = (minutes - REPORT_LAG_MINUTES) / MINUTES_PER_DAY;
    const lengthKm = lengthKmAt(fire, Math.min(age, fire.days));
    const acres = Math.round(Math.PI * (lengthKm / 2) * (lengthKm / 3.5) * ACRES_PER_KM2);
    const seen_at = (fire.startMinute + minutes) * MS_PER_MINUTE;
    const geometry: Perimeter['geometry'] = { type: 'Polygon', coordinates: [perimeterOf(fire, lengthKm)] };
    reports.push({
      listing: {
        id: `simulated-${serial}`,
        name,
        type: 'WF',
        latitude: fire.latitude,
        longitude: fire.longitude,
        state: null,
        discovered_at: fire.startMinute * MS_PER_MINUTE,
        seen_at,
        acres,
        containment: Math.round(100 * Math.min(1, age / (fire.days + 0.4)) ** 3),
      },
      perimeter:
        acres >= 300
          ? { geometry, acres, mapped_at: seen_at - REPORT_LAG_MINUTES * MS_PER_MINUTE }
          : undefined,
    });
  }
  return reports;
}

/** Every report on the fires that start on one day. */
export function listingsOfDay(day: number, fires: readonly SimulatedFire[]): SimulatedListing[] {
  return fires
    .filter(({ days }, index) => days > 1 || index % SMALL_LISTED === 0)
    .flatMap((fire, index) => reportsOf(fire, day * 16 + index));
}
