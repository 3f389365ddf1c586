import type { Geometry } from 'geojson';
import RBush, { type BBox } from 'rbush';
import { bearingDegrees } from '../../../lib/domain/geo/compass.js';
import type { Box, Position } from '../../../lib/domain/geo/distance.js';
import { boxAround } from '../../../lib/domain/geo/near.js';
import { Shapes, type Gap } from '../../../lib/domain/geo/shapes.js';
import type { Circle } from '../../../lib/domain/wildfires/wildfire.js';
import { extentOfPoint, type Extent, type Source } from './extent.js';
import type { Place } from './places.js';

/** That of the likeliest zone of an outlook that touches a place, or null outside them all. */
export type Chance = (place: Shapes) => number | null;

/** How near a fire has come to a watched place. Webhooks get these as `places`. */
export interface Approach {
  area: string;
  feature: string;
  /** To the fire's edge. 0 once it has reached the feature. */
  distance_km: number;
  /** From the feature to the fire, clockwise from north. Null at a distance of 0. */
  bearing_degrees: number | null;
  source: Source;
  /** Of the likeliest zone of the outlook that touches it. Null outside them all, and without an outlook. */
  chance: number | null;
}

/** GOES cannot place a fire better than this. */
export const GOES_BLUR_KM = 2;
const MIN_GAIN_KM = 1;

/** The distance that can be relied on, so that a polar pass which confirms GOES is still news. */
export const sureKm = ({ distance_km: km, source }: Approach): number =>
  source === 'goes' ? Math.max(km, GOES_BLUR_KM) : km;

/** An area's name is one line, so no two places share a key. */
export const keyOf = ({ area, feature }: Pick<Approach, 'area' | 'feature'>): string => `${area}\n${feature}`;

/** Each place once, at its least distance, and the nearest first. So the segments of one named line are one place. */
export function nearestFirst(approaches: readonly Approach[]): Approach[] {
  const places = new Map<string, Approach>();
  for (const one of approaches.toSorted((a, b) => sureKm(a) - sureKm(b) || a.distance_km - b.distance_km)) {
    const nearest = places.get(keyOf(one)) ?? one;
    const isLikelier = (one.chance ?? -1) > (nearest.chance ?? -1);
    places.set(keyOf(one), isLikelier ? { ...nearest, chance: one.chance } : nearest);
  }
  return [...places.values()];
}

/** Half as far and a kilometre nearer, or all the way. So a fire's approach takes only a few messages. */
export const isMuchCloser = (km: number, toldKm: number): boolean =>
  km === 0 ? toldKm > 0 : km <= Math.min(toldKm / 2, toldKm - MIN_GAIN_KM);

interface Entry extends BBox {
  place: Place;
  /** Built when a fire first comes near. */
  shapes?: Shapes;
  /** By outline, which lasts until its fire has spread. */
  gaps?: WeakMap<Shapes, Gap>;
}

function entryOf(place: Place): Entry {
  const entry = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity, place };
  const widen = (part: unknown[]): void => {
    if (typeof part[0] !== 'number') return (part as unknown[][]).forEach(widen);
    const [x, y] = part as number[];
    [entry.minX, entry.maxX] = [Math.min(entry.minX, x), Math.max(entry.maxX, x)];
    [entry.minY, entry.maxY] = [Math.min(entry.minY, y), Math.max(entry.maxY, y)];
  };
  const add = (geometry: Geometry): void =>
    geometry.type === 'GeometryCollection' ? geometry.geometries.forEach(add) : widen(geometry.coordinates);
  add(place.geometry);
  return entry;
}

/** Some places of a watch area, and the range around them. */
export class Zone {
  private readonly index = new RBush<Entry>();

  constructor(
    private readonly area: string,
    readonly places: readonly Place[],
    readonly withinKm: number,
    /** Of a circle. */
    readonly centre?: Position,
  ) {
    this.index.load(places.map(entryOf));
  }

  static circle(area: string, { latitude, longitude }: Position, km: number): Zone {
    const geometry = { type: 'Point' as const, coordinates: [longitude, latitude] };
    return new Zone(area, [{ name: `the centre of ${area}`, geometry }], km, { latitude, longitude });
  }

  /** A box that crosses 180° has its west edge east of its east edge. */
  placesIn([west, south, east, north]: Box): Place[] {
    return this.entriesIn([west, south, west <= east ? east : east + 360, north]).map(({ place }) => place);
  }

  /** False if nothing in the circle can be in range. It measures nothing. */
  mayReach(circle: Circle): boolean {
    return this.entriesNear(circle).length > 0;
  }

  reaches(position: Position): boolean {
    return this.placesNear(extentOfPoint(position)).length > 0;
  }

  /** The places in range of a fire, nearest first. */
  placesNear(extent: Extent, chanceOf?: Chance): Approach[] {
    const approaches = this.entriesNear(extent).flatMap((entry) => {
      const own = (entry.shapes ??= new Shapes([entry.place.geometry]));
      const gaps = (entry.gaps ??= new WeakMap());
      return extent.parts().flatMap(({ source, shapes }) => {
        if (!gaps.has(shapes)) gaps.set(shapes, own.gapTo(shapes));
        const { km, from, to } = gaps.get(shapes) as Gap;
        const rounded = Math.round(km * 100) / 100;
        if (rounded > this.withinKm) return [];
        return {
          area: this.area,
          feature: entry.place.name ?? this.area,
          distance_km: rounded,
          bearing_degrees: rounded === 0 ? null : Math.round(bearingDegrees(from, to)) % 360,
          source,
          chance: chanceOf?.(own) ?? null,
        };
      });
    });
    return nearestFirst(approaches);
  }

  private entriesNear(circle: Circle): Entry[] {
    // Distances are rounded to 10 m.
    return this.entriesIn(boxAround(circle, circle.radiusKm + this.withinKm + 0.01));
  }

  /** Its longitudes may run past 180°. */
  private entriesIn([minX, minY, maxX, maxY]: Box): Entry[] {
    const found = this.index.search({ minX, minY, maxX, maxY });
    const turn = minX < -180 ? 360 : maxX > 180 ? -360 : 0;
    if (turn === 0) return found;
    return [
      ...new Set([...found, ...this.index.search({ minX: minX + turn, minY, maxX: maxX + turn, maxY })]),
    ];
  }
}
