import type { Intake, LocatedDetections, Rejection } from '../domain/detections/batch.js';
import type { Alert } from '../domain/messages/alert.js';
import type { CountyDayTotal } from '../domain/messages/county-total.js';
import type { Fire } from '../domain/messages/fire.js';
import type { Incident } from '../domain/messages/incident.js';
import type { Sighting } from '../domain/messages/sighting.js';

/** The arrows of the topology, and the batch that travels along each. */
export interface Streams {
  raw: Intake;
  detections: LocatedDetections;
  deadLetters: Rejection[];
  countyTotals: CountyDayTotal[];
  fires: Fire[];
  incidents: Incident[];
  sightings: Sighting[];
  alerts: Alert[];
}

export type StreamName = keyof Streams;

/** What enters the topology beside rows. */
export type Published = Partial<Pick<Streams, 'incidents' | 'sightings'>>;
