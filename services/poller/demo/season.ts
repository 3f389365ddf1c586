// A made-up fire season. Nothing here is measured: it only has to look enough like the feeds to show the product.
import {
  Confidence,
  DayNight,
  Satellite,
  Tier,
  isGeostationary,
} from '../../../lib/domain/detections/codes.js';
import {
  allocateDetections,
  concatDetections,
  type Detections,
} from '../../../lib/domain/detections/batch.js';
import { CELL_KM } from '../../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, type Position } from '../../../lib/domain/geo/distance.js';
import { MINUTES_PER_DAY, MS_PER_MINUTE } from '../../../lib/support/time.js';

export type Random = () => number;

/** The same numbers for the same seed, from a Weyl sequence with its bits mixed. */
function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x45d9f3b);
    const again = Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b);
    return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Latitude, longitude, and how many degrees around them fires start. */
type Region = [number, number, number];

// prettier-ignore
const WILDLANDS: Region[] = [
  [40.6, -122.3, 1.2], [37.6, -119.6, 1], [34.6, -117.8, 0.6], [43.8, -121, 1.8], [47.6, -120.2, 1], [44.8, -115, 1.8],
  [46.6, -112.5, 1.6], [39.8, -116.5, 2], [38.8, -111.8, 1.6], [34.2, -110.8, 1.5], [35, -106.8, 1.8], [39, -107, 1.5],
  [65, -150, 1.8],
];
// prettier-ignore
const FARMLANDS: Region[] = [[32, -84, 1.8], [33.5, -90.5, 2.2], [37.5, -97, 3], [31.8, -97, 2], [27.8, -81.4, 0.7], [45, -98, 2.5]];

/** When each polar satellite passes, in minutes of local solar time. */
const PASSES: [satellite: number, minute: number][] = [
  [Satellite['NOAA-21'], 55],
  [Satellite['NOAA-20'], 105],
  [Satellite.Terra, 630],
  [Satellite['NOAA-21'], 775],
  [Satellite['NOAA-20'], 825],
];
const GOES_EVERY_MINUTES = 60;
const GOES_PIXEL_KM = 2;

export interface SimulatedFire extends Position {
  startMinute: number;
  days: number;
  /** How far the head of the fire runs in a day, and where to. */
  kmPerDay: number;
  bearing: number;
}

type Row = Position & { minute: number; satellite: number; frpMw: number };

function ignite(random: Random, day: number, isLarge: boolean): SimulatedFire {
  const regions = isLarge || random() < 0.4 ? WILDLANDS : FARMLANDS;
  const [latitude, longitude, spread] = regions[Math.floor(random() * regions.length)];
  return {
    latitude: latitude + (2 * random() - 1) * spread,
    longitude: longitude + (2 * random() - 1) * spread,
    startMinute: day * MINUTES_PER_DAY + Math.floor(random() * MINUTES_PER_DAY),
    days: isLarge ? 2 + 5 * random() : 0.2 + 0.6 * random(),
    kmPerDay: isLarge ? 1.5 + 4 * random() ** 2 : 0.3 + 0.5 * random(),
    bearing: 2 * Math.PI * random(),
  };
}

export const lengthKmAt = ({ kmPerDay }: SimulatedFire, ageDays: number): number => kmPerDay * ageDays ** 0.7;

/** A point on the edge of an ellipse that grows downwind from the origin. */
export function edgeOf(fire: SimulatedFire, lengthKm: number, angle: number): Position {
  const along = (lengthKm / 2) * (0.8 + Math.cos(angle));
  const across = (lengthKm / 3.5) * Math.sin(angle) * (1 + 0.3 * Math.sin(3 * angle + fire.bearing));
  const north = along * Math.cos(fire.bearing) - across * Math.sin(fire.bearing);
  const east = along * Math.sin(fire.bearing) + across * Math.cos(fire.bearing);
  return {
    latitude: fire.latitude + north / KM_PER_DEGREE,
    longitude: fire.longitude + east / (KM_PER_DEGREE * cosDegrees(fire.latitude)),
  };
}

/** GOES stands still, so its pixels are always in the same places. */
const onGoesGrid = ({ latitude, longitude }: Position): Position => ({
  latitude: Math.round(latitude * 40) / 40,
  longitude: Math.round(longitude * 30) / 30,
});

function look(fire: SimulatedFire, satellite: number, minute: number, random: Random): Row[] {
  const age = (minute - fire.startMinute) / MINUTES_PER_DAY;
  if (age <= 0 || age > fire.days) return [];
  const lengthKm = lengthKmAt(fire, age);
  const solarHour = (minute / 60 + fire.longitude / 15) % 24;
  const vigour = (1 + 0.5 * Math.cos(((solarHour - 15) * Math.PI) / 12)) * Math.min(1, 0.2 + fire.days - age);
  const isGoes = isGeostationary(satellite);
  const pixelKm = isGoes ? GOES_PIXEL_KM : satellite === Satellite.Terra ? 1 : CELL_KM;
  const count = Math.floor(
    ((isGoes ? 0.8 : 2) * vigour * lengthKm) / pixelKm + random() * Math.min(1, fire.kmPerDay),
  );
  return Array.from({ length: count }, () => {
    const position = edgeOf(fire, lengthKm, 2 * Math.PI * random());
    return {
      ...(isGoes ? onGoesGrid(position) : position),
      minute,
      satellite,
      frpMw: (pixelKm / CELL_KM) ** 1.5 * vigour * fire.kmPerDay * (2 + 20 * random() ** 3),
    };
  });
}

function observe(fire: SimulatedFire, withGoes: boolean, random: Random): Detections {
  const rows: Row[] = [];
  const firstDay = Math.floor(fire.startMinute / MINUTES_PER_DAY) - 1;
  for (let day = firstDay; day <= firstDay + fire.days + 2; day++) {
    const midnight = day * MINUTES_PER_DAY;
    for (const [satellite, solarMinute] of PASSES) {
      rows.push(
        ...look(fire, satellite, midnight + solarMinute + 60 * Math.round(-fire.longitude / 15), random),
      );
    }
    for (let minute = 0; withGoes && minute < MINUTES_PER_DAY; minute += GOES_EVERY_MINUTES) {
      rows.push(...look(fire, Satellite['GOES-18'], midnight + minute, random));
    }
  }
  const batch = allocateDetections(rows.length);
  rows.forEach(({ latitude, longitude, minute, satellite, frpMw }, row) => {
    const solarHour = (minute / 60 + longitude / 15) % 24;
    batch.latitude[row] = latitude;
    batch.longitude[row] = longitude;
    batch.minute[row] = minute;
    batch.satellite[row] = satellite;
    batch.tier[row] = Tier.nrt;
    batch.frpKw[row] = Math.round(frpMw * 10) * 100;
    batch.confidence[row] = Confidence.nominal;
    batch.dayNight[row] = solarHour > 6 && solarHour < 19 ? DayNight.day : DayNight.night;
    batch.firstSeenMs[row] = (minute + (isGeostationary(satellite) ? 30 : 60)) * MS_PER_MINUTE;
  });
  return batch;
}

/** The fires that start on one day, and every detection of them. The busy days are those that the demo plays. */
export function firesOfDay(day: number, isBusy: boolean): { fires: SimulatedFire[]; detections: Detections } {
  const random = seeded(day);
  const summer = Math.max(0, Math.cos((((day % 365.25) - 215) * 2 * Math.PI) / 365.25)) ** 2;
  const small = isBusy ? 40 : Math.floor(3 + 6 * summer + random());
  const large = isBusy ? 3 : Math.floor(0.01 + 0.12 * summer + random());
  const fires: SimulatedFire[] = [];
  const batches = Array.from({ length: small + large }, (_, index) => {
    fires.push(ignite(random, day, index < large));
    return observe(fires[index], isBusy, random);
  });
  return { fires, detections: concatDetections(batches) };
}
