import { bearingDegrees } from '../../../lib/domain/geo/compass.js';
import type { Box, Position } from '../../../lib/domain/geo/distance.js';
import { Shapes } from '../../../lib/domain/geo/shapes.js';
import { extentOfPoint, type Extent, type Source } from './extent.js';
import type { Place } from './places.js';

/** How near a fire has come to a watched place. Webhooks get it as `nearest`. */
export interface Approach {
  area: string;
  feature: string;
  /** To the fire's edge. 0 once it has reached the feature. */
  distance_km: number;
  /** From the feature to the fire, clockwise from north. Null at a distance of 0. */
  bearing_degrees: number | null;
  source: Source;
}

/** GOES cannot place a fire better than this. */
export const GOES_BLUR_KM = 2;
const MIN_GAIN_KM = 1;
/** The nearest point is chosen on a plane, so far off it may be a little further than the true one. */
const PLANE_SLACK = 1.1;

/** The distance that can be relied on, so that a polar pass which confirms GOES is still news. */
export const sureKm = ({ distance_km: km, source }: Approach): number =>
  source === 'goes' ? Math.max(km, GOES_BLUR_KM) : km;

export const nearestOf = (approaches: readonly (Approach | undefined)[]): Approach | undefined =>
  approaches.filter((approach) => approach !== undefined).sort((a, b) => sureKm(a) - sureKm(b))[0];

/** Half as far and a kilometre nearer, or all the way. So a fire's approach takes only a few messages. */
export const isMuchCloser = (km: number, toldKm: number): boolean =>
  km === 0 ? toldKm > 0 : km <= Math.min(toldKm / 2, toldKm - MIN_GAIN_KM);

/** Some places of a watch area, and the range around them. */
export class Zone {
  private readonly shapes: Shapes;

  constructor(
    private readonly area: string,
    readonly places: readonly Place[],
    readonly withinKm: number,
    /** Of a circle. */
    readonly centre?: Position,
  ) {
    this.shapes = new Shapes(places.map(({ geometry }) => geometry));
  }

  static circle(area: string, { latitude, longitude }: Position, km: number): Zone {
    const geometry = { type: 'Point' as const, coordinates: [longitude, latitude] };
    return new Zone(area, [{ name: `the centre of ${area}`, geometry }], km, { latitude, longitude });
  }

  placesIn([west, south, east, north]: Box): Place[] {
    // A box that crosses 180° has its west edge east of its east edge.
    const boxes: Box[] =
      west <= east
        ? [[west, south, east, north]]
        : [
            [west, south, 180, north],
            [-180, south, east, north],
          ];
    return [...new Set(boxes.flatMap((box) => this.shapes.ownersIn(box)))].map((owner) => this.places[owner]);
  }

  /** Whether a point is within range, or at most `marginKm` beyond it. */
  reaches(position: Position, marginKm = 0): boolean {
    return this.shapes.gapTo(extentOfPoint(position).centre).km <= this.withinKm + marginKm;
  }

  /** Undefined while the fire is out of range. */
  approachOf(extent: Extent): Approach | undefined {
    if (this.shapes.gapTo(extent.centre).km > PLANE_SLACK * (this.withinKm + extent.radiusKm))
      return undefined;
    return nearestOf(
      extent.parts().map(({ source, shapes }) => {
        const { km, from, to, owner } = this.shapes.gapTo(shapes);
        const rounded = Math.round(km * 100) / 100;
        if (rounded > this.withinKm) return undefined;
        return {
          area: this.area,
          feature: this.places[owner].name ?? this.area,
          distance_km: rounded,
          bearing_degrees: rounded === 0 ? null : Math.round(bearingDegrees(from, to)) % 360,
          source,
        };
      }),
    );
  }
}
