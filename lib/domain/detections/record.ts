import { InputError } from '../../support/errors.js';
import { MS_PER_MINUTE, minuteOfMs } from '../../support/time.js';
import { NO_FRP, allocateDetections, type Detections } from './batch.js';
import {
  CONDITIONS,
  CONFIDENCES,
  DAY_NIGHT,
  SATELLITES,
  SOURCE_TYPES,
  TIERS,
  geoidText,
  type ConditionName,
} from './codes.js';

/** One detection as `schemas/detection.avsc` defines it. For topics and tests: hot paths use batches. */
export interface DetectionRecord {
  latitude: number;
  longitude: number;
  acquired_at: number;
  satellite: string;
  tier: string;
  frp_mw: number | null;
  confidence: string | null;
  brightness_k: number | null;
  daynight: string | null;
  source_type: string | null;
  copy: number;
  geoid: string | null;
  first_seen: number | null;
  conditions: Partial<Record<ConditionName, number>> | null;
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);
const nameOrNull = (names: readonly string[], code: number): string | null =>
  code === 0 ? null : names[code];

function codeOf(names: readonly string[], name: string | null, field: string): number {
  const code = names.indexOf(name ?? 'unknown');
  if (code < 0) throw new InputError(`${field} must be one of ${names.join(', ')}, not "${name}".`);
  return code;
}

export function toRecord(batch: Detections, row: number): DetectionRecord {
  const known = batch.conditions
    .map((column, index) => [CONDITIONS[index], column[row]] as const)
    .filter(([, value]) => !Number.isNaN(value));
  return {
    latitude: batch.latitude[row],
    longitude: batch.longitude[row],
    acquired_at: batch.minute[row] * MS_PER_MINUTE,
    satellite: SATELLITES[batch.satellite[row]],
    tier: TIERS[batch.tier[row]],
    frp_mw: batch.frpKw[row] === NO_FRP ? null : batch.frpKw[row] / 1000,
    confidence: nameOrNull(CONFIDENCES, batch.confidence[row]),
    brightness_k: orNull(Math.round(batch.brightnessK[row] * 100) / 100),
    daynight: nameOrNull(DAY_NIGHT, batch.dayNight[row]),
    source_type: nameOrNull(SOURCE_TYPES, batch.sourceType[row]),
    copy: batch.copy[row],
    geoid: batch.geoid[row] === 0 ? null : geoidText(batch.geoid[row]),
    first_seen: orNull(batch.firstSeenMs[row]),
    conditions: known.length > 0 ? Object.fromEntries(known) : null,
  };
}

export function toRecords(batch: Detections): DetectionRecord[] {
  return Array.from({ length: batch.length }, (_, row) => toRecord(batch, row));
}

export function fromRecords(records: readonly DetectionRecord[]): Detections {
  const batch = allocateDetections(
    records.length,
    records.some((record) => record.conditions !== null),
  );
  records.forEach((record, row) => {
    batch.latitude[row] = record.latitude;
    batch.longitude[row] = record.longitude;
    batch.minute[row] = minuteOfMs(record.acquired_at);
    batch.satellite[row] = codeOf(SATELLITES, record.satellite, 'satellite');
    batch.tier[row] = codeOf(TIERS, record.tier, 'tier');
    batch.frpKw[row] = record.frp_mw === null ? NO_FRP : Math.round(record.frp_mw * 1000);
    batch.confidence[row] = codeOf(CONFIDENCES, record.confidence, 'confidence');
    batch.brightnessK[row] = record.brightness_k ?? NaN;
    batch.dayNight[row] = codeOf(DAY_NIGHT, record.daynight, 'daynight');
    batch.sourceType[row] = codeOf(SOURCE_TYPES, record.source_type, 'source_type');
    batch.copy[row] = record.copy;
    batch.geoid[row] = Number(record.geoid ?? 0);
    batch.firstSeenMs[row] = record.first_seen ?? NaN;
    batch.conditions.forEach(
      (column, index) => (column[row] = record.conditions?.[CONDITIONS[index]] ?? NaN),
    );
  });
  return batch;
}
