import type { Detections, Intake, Rejection } from '../domain/detections/batch.js';
import type { Alert } from '../domain/messages/alert.js';
import type { CountyDayTotal } from '../domain/messages/county-total.js';
import type { Fire } from '../domain/messages/fire.js';

/** The arrows of the topology, and the batch that travels along each. */
export interface Streams {
  raw: Intake;
  detections: Detections;
  deadLetters: Rejection[];
  countyTotals: CountyDayTotal[];
  fires: Fire[];
  alerts: Alert[];
}

export type StreamName = keyof Streams;
