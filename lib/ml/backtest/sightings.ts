// What polar satellites saw around a place: the truth that outlooks learn from and are judged by.
import RBush, { type BBox } from 'rbush';
import type { Detections } from '../../domain/detections/batch.js';
import { Satellite, isGeostationary } from '../../domain/detections/codes.js';
import { wrapLongitude } from '../../domain/geo/distance.js';
import type { Plane, Point } from '../../domain/geo/plane.js';
import type { Grid } from '../../domain/outlooks/grid.js';
import { AHEAD_HOURS, NEAR_KM } from '../../domain/outlooks/outlook.js';
import { BURNED_HOURS } from '../../domain/outlooks/situation.js';
import { arrivalMs } from '../../runtime/sorter.js';
import { MS_PER_HOUR, MS_PER_MINUTE } from '../../support/time.js';

const VIIRS = new Set([Satellite['S-NPP'], Satellite['NOAA-20'], Satellite['NOAA-21']]);

/** VIIRS passes over the United States at night before this hour, in UTC, and by day after it. */
const DAY_PASS_HOUR = 16;

export interface Truth {
  /** VIIRS saw fire near the node in the day that followed. */
  burns: (node: number) => boolean;
  /** No polar pixel of the last 20 days that had arrived lies near it. */
  isUnburned: (node: number) => boolean;
}

export class Sightings {
  private readonly tree = new RBush<BBox & { row: number }>();
  /** VIIRS's rows, by the hour since 1970. */
  private readonly hourly = new Map<number, number>();
  private lastMs = -Infinity;

  constructor(private readonly rows: Detections) {
    const boxes = [];
    for (let row = 0; row < rows.length; row++) {
      if (isGeostationary(rows.satellite[row])) continue;
      const [x, y] = [rows.longitude[row], rows.latitude[row]];
      boxes.push({ minX: x, maxX: x, minY: y, maxY: y, row });
      if (!VIIRS.has(rows.satellite[row])) continue;
      const hour = Math.floor(rows.minute[row] / 60);
      this.hourly.set(hour, (this.hourly.get(hour) ?? 0) + 1);
      this.lastMs = Math.max(this.lastMs, rows.minute[row] * MS_PER_MINUTE);
    }
    this.tree.load(boxes);
  }

  /** Whether the rows go on for long enough to show what followed. The night's passes end 4 hours before 14:00. */
  shows = (now: number): boolean => this.lastMs >= now + (AHEAD_HOURS - 6) * MS_PER_HOUR;

  /** Of VIIRS's rows in the day that followed, the share from daytime passes. A recording can lack those. */
  dayShare(now: number): number {
    let [byDay, all] = [0, 0];
    for (let hour = Math.floor(now / MS_PER_HOUR), left = AHEAD_HOURS; left > 0; hour++, left--) {
      all += this.hourly.get(hour) ?? 0;
      if (hour % 24 >= DAY_PASS_HOUR) byDay += this.hourly.get(hour) ?? 0;
    }
    return byDay / Math.max(1, all);
  }

  truthOn(grid: Grid, plane: Plane, now: number): Truth {
    const { rows } = this;
    const [low, high] = [0, grid.size - 1].map((node) => plane.positionOf(grid.pointOf(node)));
    const shifts = new Set(
      [low, high].map(({ longitude }) => Math.round(wrapLongitude(longitude) - longitude)),
    );
    const [before, after]: Point[][] = [[], []];
    for (const shift of shifts) {
      const [minX, maxX] = [low.longitude + shift, high.longitude + shift];
      for (const { row } of this.tree.search({ minX, maxX, minY: low.latitude, maxY: high.latitude })) {
        const hours = (rows.minute[row] * MS_PER_MINUTE - now) / MS_PER_HOUR;
        const isAfter = hours > 0 && hours <= AHEAD_HOURS && VIIRS.has(rows.satellite[row]);
        if (isAfter || (hours <= 0 && hours >= -BURNED_HOURS && arrivalMs(rows, row) <= now))
          (isAfter ? after : before).push(plane.pointOf(rows.latitude[row], rows.longitude[row]));
      }
    }
    const [burned, burning] = [before, after].map((points) => grid.within(points, NEAR_KM));
    return { burns: (node) => burning[node] === 1, isUnburned: (node) => burned[node] === 0 };
  }
}
