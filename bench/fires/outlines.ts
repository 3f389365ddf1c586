import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Feature, MultiPolygon, Polygon } from 'geojson';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { outlineOf } from '../../services/tracker/index.js';
import { median } from '../harness/statistics.js';
import { passesUpTo, type Seen, type Season } from './season.js';

type Shape = Polygon | MultiPolygon;
type Mapped = Feature<Shape, { name: string; acres: number; mapped_utc?: string | null }>;

export interface MappedFire {
  /** The one with most pixels inside the perimeter. */
  fire: Seen;
  perimeter: Shape;
  mappedAt: number;
}

const SAMPLES_ACROSS = 100;

function boxOf(...shapes: Shape[]): [number, number, number, number] {
  const vertices = shapes.flatMap((shape) =>
    shape.type === 'Polygon' ? shape.coordinates.flat() : shape.coordinates.flat(2),
  );
  const [xs, ys] = [0, 1].map((axis) => vertices.map((vertex) => vertex[axis]).sort((a, b) => a - b));
  return [xs[0], ys[0], xs[xs.length - 1], ys[ys.length - 1]];
}

/** Intersection over union, counted on a lattice of points. */
function iou(a: Shape, b: Shape): number {
  const [west, south, east, north] = boxOf(a, b);
  let [both, either] = [0, 0];
  for (let x = 0.5; x < SAMPLES_ACROSS; x++) {
    for (let y = 0.5; y < SAMPLES_ACROSS; y++) {
      const point = [
        west + ((east - west) * x) / SAMPLES_ACROSS,
        south + ((north - south) * y) / SAMPLES_ACROSS,
      ];
      const inside = [a, b].filter((shape) => booleanPointInPolygon(point, shape)).length;
      if (inside === 2) both++;
      if (inside > 0) either++;
    }
  }
  return both / either;
}

/** For each fire, its last perimeter of 1,000 acres or more, if the season's rows cover it from its start. */
export function mappedFires(season: Season, paths: string[]): MappedFire[] {
  const mapped = paths
    .flatMap((path) => gunzipSync(readFileSync(path)).toString().trim().split('\n'))
    .map((line) => JSON.parse(line) as Mapped)
    .map(({ geometry, properties }) => ({
      perimeter: geometry,
      acres: properties.acres,
      mappedAt: Date.parse(properties.mapped_utc ?? ''),
    }))
    .filter(({ acres, mappedAt }) => acres >= 1000 && mappedAt >= season.from && mappedAt <= season.to)
    .sort((a, b) => a.mappedAt - b.mappedAt);
  const places = season.wildfires.map(({ passes }) => {
    const firsts = new Map(
      passes.toReversed().flatMap(({ minute, cells }) => cells.map((cell) => [cell, minute])),
    );
    return [...firsts].map(([cell, minute]) => ({
      at: minute * 60_000,
      point: [cellLongitude(cell), cellLatitude(cell)],
    }));
  });
  const latest = new Map<Seen, MappedFire>();
  for (const { perimeter, mappedAt } of mapped) {
    const boxed = { ...perimeter, bbox: boxOf(perimeter) };
    const counts = places.map(
      (own) => own.filter(({ at, point }) => at <= mappedAt && booleanPointInPolygon(point, boxed)).length,
    );
    const most = counts.reduce((a, b) => Math.max(a, b));
    const fire = season.wildfires[counts.indexOf(most)];
    if (most > 0 && fire.firstSeenAt > season.from + MS_PER_DAY)
      latest.set(fire, { fire, perimeter, mappedAt });
  }
  return [...latest.values()];
}

export function outlineReport(mapped: MappedFire[]): string {
  const overlaps = mapped.map(({ fire, perimeter, mappedAt }) =>
    iou(outlineOf({ passes: passesUpTo(fire.passes, mappedAt), counties: [] }), perimeter),
  );
  return `Outlines at the time of mapping: a median IoU of ${median(overlaps).toFixed(2)}, over ${overlaps.length} fires.`;
}
