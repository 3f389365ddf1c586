import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from './distance.js';

/** Kilometres east and north. */
export type Point = [east: number, north: number];

/** A flat map around one position, good for the extent of a fire. It is the same on both sides of 180°. */
export class Plane {
  private readonly kmPerDegreeEast: number;

  constructor(private readonly origin: Position) {
    this.kmPerDegreeEast = KM_PER_DEGREE * cosDegrees(origin.latitude);
  }

  pointOf(latitude: number, longitude: number): Point {
    return [
      wrapLongitude(longitude - this.origin.longitude) * this.kmPerDegreeEast,
      (latitude - this.origin.latitude) * KM_PER_DEGREE,
    ];
  }

  /** The longitude may pass 180°, so that a ring stays whole. */
  positionOf([east, north]: Point): Position {
    return {
      latitude: this.origin.latitude + north / KM_PER_DEGREE,
      longitude: this.origin.longitude + east / this.kmPerDegreeEast,
    };
  }
}

/** Whole degrees clockwise from north. */
export const bearingOf = ([east, north]: Point): number =>
  Math.round((Math.atan2(east, north) * 180) / Math.PI + 360) % 360;
