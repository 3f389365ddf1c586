// Learns what the model knows of places before any detection has arrived.
import { isLarge, type Incident } from '../../../lib/ml/backtest/index.js';
import type { Detections } from '../../../lib/domain/detections/batch.js';
import { DayNight, Satellite, SourceType } from '../../../lib/domain/detections/codes.js';
import { cellOf } from '../../../lib/domain/geo/cell.js';
import type { Position } from '../../../lib/domain/geo/distance.js';
import { MINUTES_PER_DAY, MS_PER_DAY, dayOfMinute, minuteOfMs } from '../../../lib/support/time.js';
import { blockOf, type KnownHeat } from '../../observer/index.js';
import {
  binOf,
  dayOfYear,
  seasonWeight,
  type Density,
  type PlaceHistory,
  type Smoothing,
} from '../../scorer/index.js';

const NEARBY: Smoothing = { binsPerDegree: 4, binsPerYear: 1, spreadKm: 15, spreadDays: null };
const LARGE_IN_SEASON: Smoothing = { binsPerDegree: 4, binsPerYear: 24, spreadKm: 60, spreadDays: 20 };
const SEEN_IN_SEASON: Smoothing = { binsPerDegree: 1, binsPerYear: 24, spreadKm: 120, spreadDays: 25 };

/** A day's rows cover the country if they fall in this many squares of five degrees. Archives have gaps. */
const MIN_SQUARES = 6;
const COVERAGE_SPREAD_DAYS = 15;

/** A block is a known source if it was hot at night in this many quarters. No wildfire burns that long in one spot. */
const MIN_QUARTERS = 4;
const QUARTER_DAYS = 91;

interface Event extends Position {
  minute: number;
  perYear: number;
}

const ascending = (values: Iterable<number>): number[] => [...values].sort((a, b) => a - b);

function densityOf(events: readonly Event[], smoothing: Smoothing): Density {
  const sums = new Map<number, number>();
  for (const event of events) {
    const bin = binOf(smoothing, event, event.minute);
    sums.set(bin, (sums.get(bin) ?? 0) + event.perYear);
  }
  const bins = ascending(sums.keys());
  return { ...smoothing, bins, perYear: bins.map((bin) => Number(sums.get(bin)!.toPrecision(2))) };
}

function largeFires(incidents: readonly Incident[]): Event[] {
  const large = incidents.filter(isLarge);
  const times = ascending(large.map(({ discoveredAt }) => discoveredAt));
  const years = Math.max(1, (times[times.length - 1] - times[0]) / MS_PER_DAY / 365.25);
  return large.map(({ latitude, longitude, discoveredAt }) => ({
    latitude,
    longitude,
    minute: minuteOfMs(discoveredAt),
    perYear: 1 / years,
  }));
}

/** One event for each tenth of a degree and month in which MODIS, the one sensor with a long record, saw fire. */
function firesSeen({ length, latitude, longitude, minute, satellite, sourceType }: Detections): Event[] {
  const rows = Array.from({ length }, (_, row) => row).filter(
    (row) =>
      (satellite[row] === Satellite.Terra || satellite[row] === Satellite.Aqua) &&
      sourceType[row] <= SourceType.vegetation,
  );
  const square = (row: number, degrees: number): string =>
    `${Math.floor(latitude[row] / degrees)} ${Math.floor(longitude[row] / degrees)}`;
  const squaresByDay = new Map<number, Set<string>>();
  for (const row of rows) {
    const day = dayOfMinute(minute[row]);
    squaresByDay.set(day, (squaresByDay.get(day) ?? new Set<string>()).add(square(row, 5)));
  }
  const covered = [...squaresByDay].filter(([, { size }]) => size >= MIN_SQUARES).map(([day]) => day);
  const seasonOf = (day: number): number => dayOfYear(day * MINUTES_PER_DAY);
  const yearsCovered = new Map(
    covered.map((day) => [
      day,
      covered.reduce(
        (sum, other) => sum + seasonWeight(seasonOf(day), seasonOf(other), COVERAGE_SPREAD_DAYS),
        0,
      ),
    ]),
  );
  const events = new Map<string, Event>();
  for (const row of rows) {
    const day = dayOfMinute(minute[row]);
    const years = yearsCovered.get(day);
    const key = `${square(row, 0.1)} ${Math.floor(day / 30)}`;
    if (years && !events.has(key))
      events.set(key, {
        latitude: latitude[row],
        longitude: longitude[row],
        minute: minute[row],
        perYear: 1 / years,
      });
  }
  return [...events.values()];
}

export function learnPlaces(incidents: readonly Incident[], detections: Detections): PlaceHistory {
  const [large, seen] = [largeFires(incidents), firesSeen(detections)];
  return {
    large_fires_in_season: densityOf(large, LARGE_IN_SEASON),
    large_fires_nearby: densityOf(large, NEARBY),
    fires_seen_in_season: densityOf(seen, SEEN_IN_SEASON),
    fires_seen_nearby: densityOf(seen, NEARBY),
  };
}

/** Only night counts, since fields are burned year after year too, but by day. */
export function learnHeat({
  length,
  latitude,
  longitude,
  minute,
  dayNight,
  sourceType,
}: Detections): KnownHeat {
  const quarters = new Map<number, Set<number>>();
  const volcanoes = new Set<number>();
  for (let row = 0; row < length; row++) {
    const block = blockOf(cellOf(latitude[row], longitude[row]));
    if (sourceType[row] === SourceType.volcano) volcanoes.add(block);
    if (dayNight[row] !== DayNight.night) continue;
    quarters.set(
      block,
      (quarters.get(block) ?? new Set<number>()).add(Math.floor(dayOfMinute(minute[row]) / QUARTER_DAYS)),
    );
  }
  const sources = [...quarters].filter(([, { size }]) => size >= MIN_QUARTERS).map(([block]) => block);
  return { sources: ascending(sources), volcanoes: ascending(volcanoes) };
}
