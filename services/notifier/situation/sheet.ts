// The paper of a map: where a position falls on it, and which room is still free for labels.
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Geometry, Position as Coordinates } from 'geojson';
import type { Box } from '../../../lib/domain/geo/distance.js';
import { Plane, type Point } from '../../../lib/domain/geo/plane.js';
import { xml } from '../feed.js';
import { clip } from '../words/text.js';
import { KM_PER_MILE, type Units } from '../words/units.js';

const WIDTH = 720;
const HEIGHTS = { least: 260, most: 430 };
const MARGIN = 22;
const LEAST_SPAN_KM = 25;
const SAMPLE_STEP = 10;
const LEAST_SAMPLES = 8;
/** How far up or down a label goes, on a line, when there is no room beside its point. */
const LEADS = [0, -16, 16, -30, 30];
/** Over more than this from south to north, no one scale holds. */
const MOST_SCALED_KM = 2000;
const LABEL_BYTES = 40;
/** Of a letter, as a share of the font's size. */
const LETTER_WIDTH = 0.6;

/** Every line and ring. A point is a line of one vertex. */
export function linesOf(geometry: Geometry): Coordinates[][] {
  switch (geometry.type) {
    case 'GeometryCollection':
      return geometry.geometries.flatMap(linesOf);
    case 'Point':
      return [[geometry.coordinates]];
    case 'MultiPoint':
      return geometry.coordinates.map((at) => [at]);
    case 'LineString':
      return [geometry.coordinates];
    case 'MultiPolygon':
      return geometry.coordinates.flat();
    default:
      return geometry.coordinates;
  }
}

const verticesOf = (geometry: Geometry): Coordinates[] => linesOf(geometry).flat();

function boxAround(points: readonly Point[]): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [box[0], box[1]] = [Math.min(box[0], x), Math.min(box[1], y)];
    [box[2], box[3]] = [Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

const overlap = (a: Box, b: Box): boolean => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

export class Sheet {
  readonly width = WIDTH;
  readonly height: number;
  private readonly plane: Plane;
  private readonly unitsPerKm: number;
  private readonly taken: Box[] = [];

  /** It holds all of `subject`, on either side of 180°. */
  constructor(subject: readonly Geometry[]) {
    const vertices = subject.flatMap(verticesOf);
    const boxOn = (plane: Plane): Box => boxAround(vertices.map(([lon, lat]) => plane.pointOf(lat, lon)));
    const rough = new Plane({ longitude: vertices[0][0], latitude: vertices[0][1] });
    const [west, south, east, north] = boxOn(rough);
    this.plane = new Plane(rough.positionOf([(west + east) / 2, (south + north) / 2]));
    const [wide, tall] = boxOn(this.plane)
      .slice(2)
      .map((half) => Math.max(LEAST_SPAN_KM, 2 * half));
    this.unitsPerKm = Math.min((WIDTH - 2 * MARGIN) / wide, (HEIGHTS.most - 2 * MARGIN) / tall);
    this.height = Math.max(HEIGHTS.least, Math.round(tall * this.unitsPerKm + 2 * MARGIN));
  }

  /** To half a unit, which is finer than a printer's line. */
  pointOf([longitude, latitude]: Coordinates): Point {
    const [east, north] = this.plane.pointOf(latitude, longitude);
    return [
      Math.round(this.width + 2 * east * this.unitsPerKm) / 2,
      Math.round(this.height - 2 * north * this.unitsPerKm) / 2,
    ];
  }

  boxOf(geometry: Geometry): Box {
    return boxAround(verticesOf(geometry).map((at) => this.pointOf(at)));
  }

  shows(box: Box): boolean {
    return overlap(box, [0, 0, this.width, this.height]);
  }

  /** Leaves out each vertex that falls on the one before it. */
  pathOf(geometry: Geometry): string {
    return linesOf(geometry)
      .map((line) => line.map((at) => this.pointOf(at).join()).filter((at, n, all) => at !== all[n - 1]))
      .flatMap((line) => (line.length > 1 ? `M${line.join(' ')}` : []))
      .join('');
  }

  /** The middle of what shows of some polygons. Undefined if little does, or if that middle is outside them. */
  heartOf(polygons: Coordinates[][][]): Point | undefined {
    const coordinates = polygons.map((rings) => rings.map((ring) => ring.map((at) => this.pointOf(at))));
    const holds = (point: Point): boolean =>
      booleanPointInPolygon(point, { type: 'MultiPolygon', coordinates });
    const [left, top, right, bottom] = boxAround(coordinates.flat(2));
    const inside: Point[] = [];
    for (let x = Math.max(0, left); x < Math.min(this.width, right); x += SAMPLE_STEP)
      for (let y = Math.max(0, top); y < Math.min(this.height, bottom); y += SAMPLE_STEP)
        if (holds([x, y])) inside.push([x, y]);
    if (inside.length < LEAST_SAMPLES) return undefined;
    const heart = [0, 1].map(
      (axis) => inside.reduce((sum, at) => sum + at[axis], 0) / inside.length,
    ) as Point;
    return holds(heart) ? heart : undefined;
  }

  reserve(box: Box): void {
    this.taken.push(box);
  }

  /** Beside a point or on it, wherever there is room. Empty if there is none. */
  label([x, y]: Point, words: string, style: string, { size = 10.5, isCentred = false } = {}): string {
    const text = clip(words, LABEL_BYTES);
    const [width, gap] = [text.length * size * (isCentred ? 1.2 : 1) * LETTER_WIDTH, 5];
    const spots = isCentred
      ? [0, -size, size].map((lead): Point => [x, y + lead])
      : LEADS.flatMap((lead) =>
          [1, -1].map((side): Point => [x + side * (gap + Math.abs(lead) / 2 + width / 2), y + lead]),
        );
    for (const [across, down] of spots) {
      const box: Box = [across - width / 2, down - size / 2, across + width / 2, down + size / 2];
      const isOn = box[0] >= 0 && box[1] >= 0 && box[2] <= this.width && box[3] <= this.height;
      if (!isOn || this.taken.some((other) => overlap(box, other))) continue;
      this.reserve(box);
      // The width is a guess, so the end that is next to the point is the one that is fixed.
      const [anchor, at] = across > x ? ['start', box[0]] : across < x ? ['end', box[2]] : ['middle', x];
      const hasLead = !isCentred && down !== y;
      return (
        (hasLead ? `<path d="M${x},${y}L${at.toFixed(1)},${down}" stroke="#333" stroke-width="0.5"/>` : '') +
        `<text x="${at.toFixed(1)}" y="${(down + 0.35 * size).toFixed(1)}" font-size="${size}" text-anchor="${anchor}" ` +
        `stroke="#fff" stroke-width="2.5" paint-order="stroke" ${style}>${xml(text)}</text>`
      );
    }
    return '';
  }

  scaleBar(units: Units): string {
    if (this.height / this.unitsPerKm > MOST_SCALED_KM) return '';
    const [unit, km] = units === 'us' ? ['mi', KM_PER_MILE] : ['km', 1];
    const most = this.width / 6 / this.unitsPerKm / km;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    const [across, y] = [length * km * this.unitsPerKm, this.height - 10];
    this.reserve([10, y - 6, 10 + across, y + 2]);
    return (
      `<path d="M10,${y - 5}v5h${across.toFixed(1)}v-5" fill="none" stroke="#000"/>` +
      this.label([10 + across, y - 2], `${length} ${unit}`, 'fill="#000"', { size: 9 })
    );
  }
}
